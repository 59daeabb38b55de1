package dev.eof.adaptor.csv.folder;

import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A file open for reading, by one thread at a time. A save replaces files whole, so it never disturbs one. */
public final class OpenFile implements AutoCloseable {
    private static final int BUFFER = 1 << 16;

    private final Path path;
    private final Path shownAs;
    private final FileChannel channel;
    private final FileStamp stamp;
    private final long timeoutNanos;
    private final @Nullable Inflated inflated;
    private final long size;
    private boolean closed;
    private long requestStart = System.nanoTime();

    private OpenFile(
            Path path,
            Path shownAs,
            FileChannel channel,
            FileStamp stamp,
            Duration timeout,
            @Nullable Inflated inflated) {
        this.path = path;
        this.shownAs = shownAs;
        this.channel = channel;
        this.stamp = stamp;
        this.timeoutNanos = TimeUnit.NANOSECONDS.convert(timeout);
        this.inflated = inflated;
        this.size = inflated == null ? stamp.size() : inflated.size();
    }

    static OpenFile open(Path path, Path shownAs, Duration timeout) throws IOException {
        while (true) {
            FileStamp before = FileStamp.of(path);
            FileChannel channel = FileChannel.open(path);
            boolean same = false;
            try {
                // An open file cannot be asked for its stamp, so the path must have led to one file throughout.
                same = channel.size() == before.size() && before.equals(FileStamp.of(path));
            } finally {
                if (!same) {
                    channel.close();
                }
            }
            if (same) {
                return new OpenFile(path, shownAs, channel, before, timeout, null);
            }
        }
    }

    /** This gzipped file as its text. Closing the result closes this, and releases the text. */
    OpenFile as(Inflated text) {
        return new OpenFile(path, shownAs, channel, stamp, Duration.ofNanos(timeoutNanos), text);
    }

    /** The bytes as they lie on the disk, gzipped or not. The result needs no closing. */
    OpenFile stored() {
        return inflated == null ? this : new OpenFile(path, shownAs, channel, stamp, Duration.ZERO, null);
    }

    /** Whether the file's name has this extension, perhaps before that of gzip. */
    public boolean hasExtension(String extension) {
        String name = shownAs.toString().toLowerCase(Locale.ROOT);
        return name.endsWith(extension) || name.endsWith(extension + ".gz");
    }

    public FileStamp stamp() {
        return stamp;
    }

    public long size() {
        return size;
    }

    /** Starts the query timeout anew, so that the time between two requests does not count. */
    public void beginRequest() {
        if (timeoutNanos > 0) {
            requestStart = System.nanoTime();
        }
    }

    /** A buffer of a good size for reading the whole file piece by piece. */
    public ByteBuffer newBuffer() {
        return ByteBuffer.allocate((int) Math.min(BUFFER, size()));
    }

    /** Fills a buffer from an offset, as far as the file goes, and returns it ready for reading. */
    public ByteBuffer fill(ByteBuffer buffer, long offset) {
        if (timeoutNanos > 0 && System.nanoTime() - requestStart > timeoutNanos) {
            throw new StoreException("Reading " + this + " took longer than the connection's queryTimeout.");
        }
        buffer.clear().limit((int) Math.min(buffer.capacity(), size() - offset));
        try {
            if (inflated != null) {
                inflated.read(buffer, offset);
            }
            while (buffer.hasRemaining()) {
                if (channel.read(buffer, offset + buffer.position()) < 0) {
                    throw changed();
                }
            }
        } catch (IOException e) {
            throw FileFailures.of("read", shownAs, e);
        }
        return buffer.flip();
    }

    /** The bytes between two offsets. The stream needs no closing. */
    public InputStream stream(long from, long to) {
        return new InputStream() {
            private long at = from;

            @Override
            public int read() {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
            }

            @Override
            public int read(byte[] bytes, int offset, int length) {
                if (at >= to) {
                    return -1;
                }
                int count = (int) Math.min(length, to - at);
                fill(ByteBuffer.wrap(bytes, offset, count).slice(), at);
                at += count;
                return count;
            }
        };
    }

    /** Fails if another program has written into the file since it was opened, for then what was read is a mixture. */
    public void checkUnchanged() {
        try {
            FileStamp now = FileStamp.of(path);
            if (stamp.fileKey() != null && stamp.fileKey().equals(now.fileKey()) && !stamp.equals(now)) {
                throw changed();
            }
        } catch (NoSuchFileException e) {
            // The file was moved or deleted, which leaves the open content as it was.
        } catch (IOException e) {
            throw FileFailures.of("read", shownAs, e);
        }
    }

    private StoreException changed() {
        return LockException.aborted(this + " was edited while it was being read. Try again.", null);
    }

    /** The exception for a problem on one line of the file. */
    public StoreException contentError(long line, String problem) {
        return new StoreException(this + ", line " + line + ": " + problem);
    }

    @Override
    public void close() {
        if (inflated != null && !closed) {
            inflated.release();
        }
        closed = true;
        try {
            channel.close();
        } catch (IOException e) {
            throw FileFailures.of("close", shownAs, e);
        }
    }

    @Override
    public String toString() {
        return shownAs.toString();
    }
}
