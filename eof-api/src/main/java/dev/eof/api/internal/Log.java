package dev.eof.api.internal;

import org.jspecify.annotations.Nullable;

/** Logs the warnings that quote a name or a value, whose control characters must be escaped. */
public final class Log {
    private Log() {}

    public static void warn(String logger, String message) {
        warn(logger, message, null);
    }

    public static void warn(String logger, String message, @Nullable Throwable cause) {
        System.getLogger(logger).log(System.Logger.Level.WARNING, Printable.line(message), cause);
    }
}
