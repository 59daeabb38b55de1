package dev.eof.adaptor.csv.folder;

import dev.eof.api.StoreException;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/**
 * The text of a gzipped file, in a private temporary file, since rows are found by their offsets. It lasts until its
 * last user has released it. It is thread-safe.
 */
final class Inflated {

    private static final int BUFFER = 1 << 16;

    private final FileStamp source;
    private final Path path;

    /** A channel would be closed for all its readers when one of them is interrupted. */
    private final RandomAccessFile text;

    private long size;
    private int users = 1;

    private Inflated(FileStamp source) throws IOException {
        this.source = source;
        this.path = Files.createTempFile("eof-", FolderPaths.TEMPORARY);
        this.text = new RandomAccessFile(path.toFile(), "rw");
        // Where the system allows it, the file loses its name now, so that not even a crash leaves it behind.
        delete();
    }

    static boolean isNeededFor(String name) {
        return name.toLowerCase(Locale.ROOT).endsWith(".gz");
    }

    /** Unpacks a file. The caller is the first user. */
    static Inflated of(OpenFile packed) throws IOException {
        Inflated inflated = new Inflated(packed.stamp());
        boolean done = false;
        try (InputStream in = new GZIPInputStream(packed.stream(0, packed.size()), BUFFER)) {
            inflated.copy(in);
            packed.checkUnchanged();
            done = true;
            return inflated;
        } catch (ZipException | EOFException e) {
            throw new StoreException(packed + " is not a whole gzip file. Restore it, or correct its extension.", e);
        } finally {
            if (!done) {
                inflated.release();
            }
        }
    }

    /** Some content in the place of a file's text. The caller is the first user. */
    static Inflated of(FileStamp source, Commit.Content content) throws IOException {
        Inflated inflated = new Inflated(source);
        try {
            inflated.write(content);
            return inflated;
        } catch (IOException | RuntimeException e) {
            inflated.release();
            throw e;
        }
    }

    private synchronized void write(Commit.Content content) throws IOException {
        OutputStream out = new BufferedOutputStream(Channels.newOutputStream(text.getChannel()), BUFFER);
        content.writeTo(out);
        out.flush();
        size = text.length();
    }

    private synchronized void copy(InputStream in) throws IOException {
        byte[] buffer = new byte[BUFFER];
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            text.write(buffer, 0, count);
            size += count;
        }
    }

    synchronized long size() {
        return size;
    }

    /** Fills the rest of a buffer that has an array. */
    synchronized void read(ByteBuffer buffer, long offset) throws IOException {
        text.seek(offset);
        text.readFully(buffer.array(), buffer.arrayOffset() + buffer.position(), buffer.remaining());
        buffer.position(buffer.limit());
    }

    /** Adds a user, unless the text is gone or comes from another content of the file. */
    synchronized boolean shareFor(FileStamp stamp) {
        boolean fits = users > 0 && stamp.equals(source);
        users += fits ? 1 : 0;
        return fits;
    }

    synchronized void release() {
        if (--users == 0) {
            try {
                text.close();
                Files.deleteIfExists(path);
            } catch (IOException e) {
                FileFailures.warn("Cannot delete the temporary file " + path + ".", e);
            }
        }
    }

    private void delete() {
        try {
            Files.delete(path);
        } catch (IOException e) {
            // Windows does not delete an open file, so the last release does.
        }
    }
}
