package dev.eof.adaptor.csv.folder;

import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A folder of tables. It is thread-safe. Readers never wait, and writers take turns. */
public final class Folder {
    private static final String CREATE = " Check the URL, or create the files with `eof schema --create`.";

    private final Places places;
    private final Duration lockTimeout;
    private final Commit.Observer observer;
    private final Semaphore turn = new Semaphore(1, true);

    public Folder(Path root, Duration lockTimeout, Commit.Observer observer) {
        this.places = new Places(root.toAbsolutePath());
        this.lockTimeout = lockTimeout;
        this.observer = observer;
    }

    /** Whether a table is EOF's own, and so is kept out of sight. */
    public static boolean isHousekeeping(String table) {
        return Places.isHousekeeping(table);
    }

    /** The name of a table's file within the folder. */
    public String nameOf(String table) {
        return places.nameOf(table);
    }

    public boolean exists(String name) {
        return Files.exists(places.root().resolve(name));
    }

    /** The tables that the folder has files for, but not the hidden and lock files that other programs leave. */
    public List<String> tables() {
        try (Stream<Path> files = Files.list(places.root())) {
            return files.filter(Files::isRegularFile)
                    .map(file -> String.valueOf(file.getFileName()))
                    .filter(name -> name.matches("(?!\\.|~\\$).+\\.(csv|CSV)") && Places.isSafe(name))
                    .map(name -> name.substring(0, name.lastIndexOf('.')))
                    .distinct()
                    .sorted()
                    .toList();
        } catch (NoSuchFileException e) {
            throw new StoreException("There is no folder " + places.root() + ". Check the URL.", e);
        } catch (IOException e) {
            throw Failures.of("list", places.root(), e);
        }
    }

    public void create() {
        try {
            Files.createDirectories(places.root());
        } catch (IOException e) {
            throw Failures.of("create the folder", places.root(), e);
        }
    }

    /** Opens the committed content of a file, which is still a staged file if a save is between its renames. */
    public OpenFile open(String name, Duration queryTimeout) {
        Path path = places.root().resolve(name);
        try {
            CommitRecord unfinished = CommitRecord.read(places);
            OpenFile staged = unfinished == null ? null : openStaged(unfinished, name, queryTimeout);
            return staged != null ? staged : OpenFile.open(path, path, queryTimeout);
        } catch (NoSuchFileException e) {
            throw new StoreException("There is no file " + path + "." + CREATE, e);
        } catch (IOException e) {
            throw Failures.of("read", path, e);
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
                if (entry.name().equals(name) && entry.isWaiting(places)) {
                    return OpenFile.open(
                            places.staged(name, entry.id()), places.root().resolve(name), timeout);
                }
            }
        } catch (NoSuchFileException e) {
            // Renamed just now.
        }
        return null;
    }

    /** Waits for the lock, and finishes or clears away any save that a crash cut short. */
    public Commit lock() {
        return lock(lockTimeout);
    }

    private Commit lock(Duration timeout) {
        if (!Files.isDirectory(places.root())) {
            throw new StoreException("There is no folder " + places.root() + "." + CREATE);
        }
        try {
            FolderLock lock = acquire(TimeUnit.NANOSECONDS.convert(timeout));
            Commit commit = new Commit(places, observer, () -> {
                lock.release();
                turn.release();
            });
            try {
                CommitRecord unfinished = CommitRecord.read(places);
                if (unfinished != null) {
                    unfinished.rollForward(places, observer);
                }
                Places.sweep(places.hidden(), "");
                return commit;
            } catch (IOException | RuntimeException e) {
                commit.close();
                throw e;
            }
        } catch (IOException e) {
            throw Failures.of("write in", places.root(), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StoreException("Interrupted while waiting for the lock on " + places.root() + ".", e);
        }
    }

    private FolderLock acquire(long timeoutNanos) throws IOException, InterruptedException {
        long start = System.nanoTime();
        FolderLock lock = null;
        if (turn.tryAcquire(timeoutNanos, TimeUnit.NANOSECONDS)) {
            try {
                // The operating system offers no wait with a timeout.
                lock = FolderLock.tryAcquire(places);
                while (lock == null && System.nanoTime() - start < timeoutNanos) {
                    Thread.sleep(ThreadLocalRandom.current().nextInt(1, 4));
                    lock = FolderLock.tryAcquire(places);
                }
            } finally {
                if (lock == null) {
                    turn.release();
                }
            }
        }
        if (lock == null) {
            throw LockException.timeout(
                    "Another transaction kept " + places.root() + " locked for " + lockTimeout.toMillis()
                            + " ms. Try again, or raise the connection's lockTimeout.",
                    null);
        }
        return lock;
    }
}
