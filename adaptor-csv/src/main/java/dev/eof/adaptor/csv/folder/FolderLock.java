package dev.eof.adaptor.csv.folder;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/**
 * The right to write in a folder, against every other thread and process.
 *
 * <p>Closing any channel on a file drops the whole process's POSIX lock on it, so only one party in a JVM may even open
 * the lock file. A second file, the gate, picks that party: the JVM refuses overlapping locks from its own table,
 * whatever the class loader. The gate's lock is a shared one, which means nothing to other processes.
 */
record FolderLock(FileChannel gate, FileChannel lock) {
    /** The lock, or null if it is taken. */
    static @Nullable FolderLock tryAcquire(FolderPaths paths) throws IOException {
        return tryAcquire(paths, "");
    }

    /** Another lock of the same kind, whose files have a prefix. */
    static @Nullable FolderLock tryAcquire(FolderPaths paths, String prefix) throws IOException {
        Disk.createShared(paths.hidden(), true);
        FileChannel gate = tryLock(paths.hidden().resolve(prefix + "gate"), true);
        if (gate == null) {
            return null;
        }
        FileChannel lock = null;
        try {
            lock = tryLock(paths.hidden().resolve(prefix + "lock"), false);
            return lock == null ? null : new FolderLock(gate, lock);
        } finally {
            if (lock == null) {
                gate.close();
            }
        }
    }

    private static @Nullable FileChannel tryLock(Path file, boolean shared) throws IOException {
        Disk.createShared(file, false);
        FileChannel channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE);
        boolean locked = false;
        try {
            locked = channel.tryLock(0, 1, shared) != null;
            return locked ? channel : null;
        } catch (OverlappingFileLockException e) {
            return null;
        } finally {
            if (!locked) {
                channel.close();
            }
        }
    }

    void release() {
        try (gate) {
            lock.close();
        } catch (IOException e) {
            FileFailures.warn("Cannot close the lock file of a CSV folder.", e);
        }
    }
}
