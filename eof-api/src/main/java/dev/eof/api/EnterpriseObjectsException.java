package dev.eof.api;

import dev.eof.api.internal.Printable;
import org.jspecify.annotations.Nullable;

/** The root of this library's exceptions. No message holds a password, and control characters in it are escaped.
 *  Exceptions that carry objects do not serialize them. */
public class EnterpriseObjectsException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public EnterpriseObjectsException(String message) {
        super(printable(message));
    }

    public EnterpriseObjectsException(String message, @Nullable Throwable cause) {
        super(printable(message), cause);
    }

    /** A caller that is not checked for nulls may pass on the missing message of another exception. */
    private static @Nullable String printable(@Nullable String message) {
        return message == null ? null : Printable.message(message);
    }
}
