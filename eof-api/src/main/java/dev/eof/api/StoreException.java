package dev.eof.api;

import org.jspecify.annotations.Nullable;

/** A store failed or refused a request. Subclasses mean the same on every store. */
public class StoreException extends EnterpriseObjectsException {
    private static final long serialVersionUID = 1;

    public StoreException(String message) {
        super(message);
    }

    public StoreException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
