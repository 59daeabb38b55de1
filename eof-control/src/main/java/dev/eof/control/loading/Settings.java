package dev.eof.control.loading;

import java.time.Duration;

/**
 * What a coordinator tells its contexts.
 *
 * @param maxSnapshotAge how much older than a context a snapshot may be, where the entity does not say
 * @param maxPlanKeys the most keys that one step of a query plan may hold in memory
 */
public record Settings(Duration maxSnapshotAge, int maxPlanKeys) {}
