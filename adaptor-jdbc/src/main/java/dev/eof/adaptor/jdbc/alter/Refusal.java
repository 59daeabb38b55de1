package dev.eof.adaptor.jdbc.alter;

import dev.eof.api.UnsupportedByStoreException;

/** Words the refusal of a change that a database cannot make without loss. */
public final class Refusal {
    private Refusal() {}

    /**
     * Makes the exception.
     *
     * @param change a phrase such as "change Track.bytes to long"
     * @param reason the cause, and then the remedy as a sentence of its own
     */
    public static UnsupportedByStoreException of(String change, String reason) {
        return new UnsupportedByStoreException("Nothing was migrated. Cannot " + change + ": " + reason);
    }
}
