package dev.eof.adaptor.csv.folder;

import dev.eof.api.StoreException;
import dev.eof.api.internal.Log;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Puts the file system's failures into words. */
final class FileFailures {
    private FileFailures() {}

    static StoreException of(String action, Path path, IOException cause) {
        String reason = String.valueOf(cause.getMessage());
        if (cause instanceof AccessDeniedException) {
            reason = "no permission for " + reason;
        } else if (cause instanceof NoSuchFileException) {
            reason = reason + " does not exist";
        } else if (cause instanceof ClosedByInterruptException) {
            reason = "the thread was interrupted";
        }
        return new StoreException("Cannot " + action + " " + path + ": " + reason + ".", cause);
    }

    /** For a failure that must not fail the caller, because its work is done or has already failed. */
    static void warn(String message, Exception cause) {
        Log.warn("dev.eof.adaptor.csv", message, cause);
    }
}
