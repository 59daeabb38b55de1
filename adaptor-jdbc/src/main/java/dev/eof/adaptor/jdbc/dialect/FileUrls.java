package dev.eof.adaptor.jdbc.dialect;

import dev.eof.api.StoreException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Finds the files that URLs name. A driver would look in the working directory, and create a file that is missing. */
public final class FileUrls {
    private FileUrls() {}

    /**
     * Makes the path from a URL absolute. Throws {@link StoreException} if the file is not there.
     *
     * @param suffix what the driver adds to the path to get the file's name
     */
    public static Path existing(String given, String suffix) {
        Path path = Path.of(given).toAbsolutePath().normalize();
        Path file = Path.of(path + suffix);
        if (!Files.exists(file)) {
            throw new StoreException("There is no database file " + file + ". Check the URL.");
        }
        return path;
    }
}
