package dev.eof.api.internal;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;

/** Files for keys that are too many for the heap. */
public final class TemporaryFiles {
    /** The message for a failure of such a file. */
    public static final String NO_ROOM =
            "The keys of many rows could not be kept in a temporary file. Make room in java.io.tmpdir.";

    private TemporaryFiles() {}

    /** Opens a new file that only this account can read, and that is gone once it is closed. */
    public static FileChannel open() throws IOException {
        return FileChannel.open(
                Files.createTempFile("eof-keys", null),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
    }
}
