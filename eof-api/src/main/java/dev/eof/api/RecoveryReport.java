package dev.eof.api;

import java.util.List;

/**
 * What a run of recovery found.
 *
 * @param finished how many interrupted saves are now whole
 * @param unfinished those that are not
 */
public record RecoveryReport(int finished, List<UnfinishedSave> unfinished) {}
