package dev.eof.api;

import java.util.List;

/** A save failed after some stores had made their part permanent. */
public final class PartialSaveException extends StoreException {
    private static final long serialVersionUID = 1;

    private final String[] committed;
    private final String[] notCommitted;

    public PartialSaveException(List<String> committed, List<String> notCommitted, Throwable cause) {
        super(
                "The save is incomplete. Committed: " + committed + ". Not committed, or only in part: " + notCommitted
                        + ". Cause: " + cause.getMessage(),
                cause);
        this.committed = committed.toArray(String[]::new);
        this.notCommitted = notCommitted.toArray(String[]::new);
    }

    /** The names of the stores that hold their whole part of the save. */
    public List<String> committedStores() {
        return List.of(committed);
    }

    /** The other stores. One without transactions may hold some of its part. */
    public List<String> uncommittedStores() {
        return List.of(notCommitted);
    }
}
