package dev.eof.api;

import org.jspecify.annotations.Nullable;

/** The root of this library's exceptions. No message holds a password. Exceptions that carry objects do not serialize them. */
public class EnterpriseObjectsException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public EnterpriseObjectsException(String message) {
        super(message);
    }

    public EnterpriseObjectsException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
