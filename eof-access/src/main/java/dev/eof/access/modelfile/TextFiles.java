package dev.eof.access.modelfile;

import static java.util.Objects.requireNonNull;

import dev.eof.api.ModelException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Reads and writes the files that tools produce. */
public final class TextFiles {
    private TextFiles() {}

    /** Empty if there is no such file. */
    public static Optional<String> read(Path file) {
        try {
            return Files.exists(file)
                    ? Optional.of(new String(Files.readAllBytes(file), StandardCharsets.UTF_8))
                    : Optional.empty();
        } catch (IOException e) {
            throw new ModelException(file + ": cannot be read (" + e + ")");
        }
    }

    /** Leaves a file alone that has this text already, so that builds see no change. */
    public static void write(Path file, String text) {
        try {
            if (!read(file).equals(Optional.of(text))) {
                Files.createDirectories(requireNonNull(file.toAbsolutePath().getParent()));
                Files.writeString(file, text);
            }
        } catch (IOException e) {
            throw new ModelException(file + ": cannot be written (" + e + ")");
        }
    }
}
