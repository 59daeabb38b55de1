package dev.eof.adaptor.csv.folder;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.zip.CRC32C;

/** Identifies the content of a file, also after the file was copied or touched. */
public record Fingerprint(long size, long checksum) {
    /** The fingerprint of a file that does not exist. */
    public static final Fingerprint ABSENT = new Fingerprint(-1, 0);

    public static Fingerprint of(OpenFile opened) {
        OpenFile file = opened.stored();
        CRC32C checksum = new CRC32C();
        ByteBuffer buffer = file.newBuffer();
        for (long at = 0; at < file.size(); at += buffer.limit()) {
            checksum.update(file.fill(buffer, at));
        }
        return new Fingerprint(file.size(), checksum.getValue());
    }

    static Fingerprint of(Path path) throws IOException {
        try (OpenFile file = OpenFile.open(path, path, Duration.ZERO)) {
            return of(file);
        } catch (NoSuchFileException e) {
            return ABSENT;
        }
    }
}
