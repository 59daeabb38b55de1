package dev.eof.control.bulk;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import java.util.Set;

/** One call of {@code updateAll}, {@code deleteAll} or {@code upsertAll}, ready to run. */
@FunctionalInterface
interface BulkChange {
    /** Makes the change, and gives the number that the call returns. */
    long run(BulkWriter writer);

    /** Whether it can run again, after all that it did has been taken back. */
    default boolean canStartOver() {
        return true;
    }

    /** Whether its failure was only that someone else was quicker. It is asked once the transaction has been taken back. */
    default boolean wasOvertaken() {
        return false;
    }

    /** False if it leaves some attributes of an entity as they are. */
    default boolean mayChange(Entity entity, Set<Attribute> attributes) {
        return true;
    }
}
