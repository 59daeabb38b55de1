package dev.eof.adaptor.csv.folder;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoField;
import org.jspecify.annotations.Nullable;

/** What the file system says of a file: a cheap sign that it has changed. */
public record FileStamp(@Nullable Object fileKey, long size, Instant modified) {
    private static final Duration FINE_TICK = Duration.ofMillis(50);
    private static final Duration COARSE_TICK = Duration.ofSeconds(3);

    static FileStamp of(Path path) throws IOException {
        BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
        if (!file.isRegularFile()) {
            throw new IOException("it is not a regular file");
        }
        return new FileStamp(
                file.fileKey(), file.size(), file.lastModifiedTime().toInstant());
    }

    /** Whether a change from now on would alter the stamp. One within the same tick of the clock would not. */
    public boolean isSettled() {
        Duration tick = modified.get(ChronoField.NANO_OF_SECOND) == 0 ? COARSE_TICK : FINE_TICK;
        return Duration.between(modified, Instant.now()).abs().compareTo(tick) > 0;
    }
}
