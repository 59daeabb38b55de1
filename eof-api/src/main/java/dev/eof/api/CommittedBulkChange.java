package dev.eof.api;

/**
 * One call of {@code updateAll}, {@code deleteAll} or {@code upsertAll} that a save has committed.
 *
 * @param specification the one that the call was given; for an upsert, that of its whole entity
 * @param count what the call returned, which leaves out the rows that delete rules reached
 */
public record CommittedBulkChange(Kind kind, FetchSpecification<?> specification, long count) {
    /** Which of the three calls it was. */
    public enum Kind {
        UPDATE,
        DELETE,
        UPSERT
    }
}
