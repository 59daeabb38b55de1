package dev.eof.api;

import org.jspecify.annotations.Nullable;

/** Contact with a store was lost during a commit, so the save may or may not have happened. Look before saving again. */
public final class UnknownOutcomeException extends StoreException {
    private static final long serialVersionUID = 1;

    public UnknownOutcomeException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
