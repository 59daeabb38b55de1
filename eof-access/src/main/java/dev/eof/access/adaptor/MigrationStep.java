package dev.eof.access.adaptor;

import java.util.List;
import java.util.function.LongConsumer;

/**
 * One step of a migration, as a {@link Migrator} plans it. Steps run in order, while their migrator is open and locked. A
 * step may be killed at any moment. The store must then have lost nothing, and show a later migrator what is left to do.
 *
 * @param description what it does, as a phrase such as "rename the column Track.title to name"
 * @param statements the same in the store's language, each complete and with its terminator
 * @param work does it
 */
public record MigrationStep(String description, List<String> statements, Work work) {
    public MigrationStep {
        statements = List.copyOf(statements);
    }

    /** What a step does. */
    @FunctionalInterface
    public interface Work {
        /**
         * Makes the change durable, in memory that does not grow with the rows. The adaptor's other channels see it at once.
         *
         * @param progress hears the number of rows done so far, now and then, from work that can count them
         */
        void run(LongConsumer progress);
    }
}
