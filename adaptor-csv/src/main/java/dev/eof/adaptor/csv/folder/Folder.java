package dev.eof.adaptor.csv.folder;

import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A folder with one file for each table. Readers never wait, and writers take turns. Thread-safe. */
public final class Folder {
    private static final String CREATE = " Check the URL, or create the files with `eof schema --create`.";
    private static final int MIGRATION_POLL_MILLIS = 50;

    private final FolderPaths paths;
    private final TableNames names;
    private final InflatedFiles inflated = new InflatedFiles();
    private final Duration lockTimeout;
    private final Commit.Observer observer;
    private final Semaphore turn = new Semaphore(1, true);
    private volatile boolean closed;

    /** The folder at a path or, if that is a file, the folder around it with that file as its only table. */
    public Folder(Path path, Duration lockTimeout, Commit.Observer observer) {
        Path whole = path.toAbsolutePath();
        boolean isFile = Files.isRegularFile(whole);
        this.paths = new FolderPaths(isFile ? FolderPaths.parent(whole) : whole);
        this.names = new TableNames(paths.root(), isFile ? String.valueOf(whole.getFileName()) : null);
        this.lockTimeout = lockTimeout;
        this.observer = observer;
    }

    /** The name of a table's file within the folder. */
    public String nameOf(String table) {
        return names.fileOf(table);
    }

    /** The name that a table's file gets if it is created. */
    public String newNameOf(String table) {
        return names.newFileOf(table);
    }

    public boolean exists(String name) {
        return Files.exists(paths.root().resolve(name));
    }

    public List<String> tables() {
        return names.tables();
    }

    public void create() {
        try {
            Files.createDirectories(paths.root());
        } catch (IOException e) {
            throw FileFailures.of("create the folder", paths.root(), e);
        }
    }

    /** Opens the committed content of a file, which is still a staged file if a save is between its renames. */
    public OpenFile open(String name, Duration queryTimeout) {
        Path path = paths.root().resolve(name);
        try {
            CommitRecord unfinished = CommitRecord.read(paths);
            OpenFile staged = unfinished == null ? null : openStaged(unfinished, name, queryTimeout);
            return inflated.textOf(name, staged != null ? staged : OpenFile.open(path, path, queryTimeout));
        } catch (NoSuchFileException e) {
            throw new StoreException("There is no file " + path + "." + CREATE, e);
        } catch (IOException e) {
            throw FileFailures.of("read", path, e);
        }
    }

    private @Nullable OpenFile openStaged(CommitRecord unfinished, String name, Duration timeout) throws IOException {
        try {
            lock(Duration.ZERO).close();
            return null;
        } catch (StoreException cannotFinish) {
            // Its writer is still at work, or the folder is read-only. Read what the renames will put in place.
        }
        try {
            for (CommitRecord.Entry entry : unfinished.entries()) {
                if (entry.name().equals(name) && entry.isWaiting(paths)) {
                    return OpenFile.open(
                            paths.staged(name, entry.id()), paths.root().resolve(name), timeout);
                }
            }
        } catch (NoSuchFileException e) {
            // The staged file was renamed into its place just now.
        }
        return null;
    }

    /** Opens what would be a file's text, without changing the folder. It waits in the system's temporary folder. */
    public OpenFile preview(String name, Commit.Content content) {
        Path path = paths.root().resolve(name);
        try {
            OpenFile stored = OpenFile.open(path, path, Duration.ZERO);
            try {
                return stored.as(Inflated.of(stored.stamp(), content));
            } catch (IOException | RuntimeException e) {
                stored.close();
                throw e;
            }
        } catch (IOException e) {
            throw FileFailures.of("make a temporary copy of", path, e);
        }
    }

    /** Whether two names lead to one file, as they do where the file system ignores case. A link is a file of its own. */
    public boolean areOneFile(String name, String other) {
        try {
            return paths.root()
                    .resolve(name)
                    .toRealPath(LinkOption.NOFOLLOW_LINKS)
                    .equals(paths.root().resolve(other).toRealPath(LinkOption.NOFOLLOW_LINKS));
        } catch (IOException e) {
            throw FileFailures.of("read", paths.root().resolve(name), e);
        }
    }

    /** Waits, however long it takes, until no other migration of a model is under way. The result frees the lock. */
    public Runnable lockForMigration(String model) {
        create();
        String prefix = "migration-" + UUID.nameUUIDFromBytes(model.getBytes(StandardCharsets.UTF_8)) + "-";
        try {
            while (!closed) {
                FolderLock lock = FolderLock.tryAcquire(paths, prefix);
                if (lock != null) {
                    return lock::release;
                }
                Thread.sleep(MIGRATION_POLL_MILLIS);
            }
            throw new StoreException(
                    "The wait for another migration of " + paths.root() + " ended, because the store was closed.");
        } catch (IOException e) {
            throw FileFailures.of("write in", paths.root(), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StoreException("Interrupted while waiting for another migration of " + paths.root() + ".", e);
        }
    }

    /** Ends every wait for another process's lock, now and from now on, and drops the text of gzipped files. */
    public void close() {
        closed = true;
        inflated.close();
    }

    /** Waits for the lock, and finishes or clears away any save that a crash cut short. */
    public Commit lock() {
        return lock(lockTimeout);
    }

    private Commit lock(Duration timeout) {
        if (!Files.isDirectory(paths.root())) {
            throw new StoreException("There is no folder " + paths.root() + "." + CREATE);
        }
        try {
            FolderLock lock = acquire(TimeUnit.NANOSECONDS.convert(timeout));
            Commit commit = new Commit(paths, inflated, observer, () -> {
                lock.release();
                turn.release();
            });
            try {
                CommitRecord unfinished = CommitRecord.read(paths);
                if (unfinished != null) {
                    unfinished.rollForward(paths, observer);
                }
                FolderPaths.sweep(paths.hidden(), "");
                return commit;
            } catch (IOException | RuntimeException e) {
                commit.close();
                throw e;
            }
        } catch (IOException e) {
            throw FileFailures.of("write in", paths.root(), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StoreException("Interrupted while waiting for the lock on " + paths.root() + ".", e);
        }
    }

    private FolderLock acquire(long timeoutNanos) throws IOException, InterruptedException {
        long start = System.nanoTime();
        FolderLock lock = null;
        if (turn.tryAcquire(timeoutNanos, TimeUnit.NANOSECONDS)) {
            try {
                // The operating system offers no wait with a timeout.
                lock = FolderLock.tryAcquire(paths);
                while (lock == null && !closed && System.nanoTime() - start < timeoutNanos) {
                    Thread.sleep(ThreadLocalRandom.current().nextInt(1, 4));
                    lock = FolderLock.tryAcquire(paths);
                }
            } finally {
                if (lock == null) {
                    turn.release();
                }
            }
        }
        if (lock == null && closed) {
            throw new StoreException(
                    "The wait for the lock on " + paths.root() + " ended, because the store was closed.");
        }
        if (lock == null) {
            throw LockException.timeout(
                    "Another transaction kept " + paths.root() + " locked for " + lockTimeout.toMillis()
                            + " ms. Try again, or raise the connection's lockTimeout.",
                    null);
        }
        return lock;
    }
}
