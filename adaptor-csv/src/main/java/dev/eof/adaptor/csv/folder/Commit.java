package dev.eof.adaptor.csv.folder;

import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.UnsupportedByStoreException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Holds a folder's lock, and replaces any number of its files at once. Closing it drops what was not committed. */
public final class Commit implements AutoCloseable {
    /** Writes the content of a file. */
    @FunctionalInterface
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    /** Is called before each step that changes the disk, which lets a test fail or stop there. */
    @FunctionalInterface
    public interface Observer {
        void beforeStep() throws IOException;
    }

    private final Places places;
    private final Observer observer;
    private final Runnable unlock;
    private final List<CommitRecord.Entry> entries = new ArrayList<>();
    private final List<Path> temporaries = new ArrayList<>();

    Commit(Places places, Observer observer, Runnable unlock) {
        this.places = places;
        this.observer = observer;
        this.unlock = unlock;
    }

    /** The failure for a file that someone changed without taking the lock. */
    public static LockException editedMeanwhile(Object file) {
        return LockException.aborted(
                file + " was edited by another program during the save, and is left as it is. Save again.", null);
    }

    /** Fails if the file is write-protected, which a rename over it would not notice. */
    public void checkWritable(String name) {
        Path path = places.root().resolve(name);
        if (Files.exists(path) && !Files.isWritable(path)) {
            throw Failures.of("save to", path, new AccessDeniedException("writing it"));
        }
    }

    /** Writes a file's new content aside, and opens it for the caller to check and close. */
    public OpenFile stage(String name, Fingerprint replaces, Content content) {
        checkWritable(name);
        Path shown = places.root().resolve(name);
        try {
            places.sweepBeside(name);
            CommitRecord.Entry entry = new CommitRecord.Entry(name, places.newId(name), replaces);
            Path staged = places.staged(name, entry.id());
            write(staged, replaces.equals(Fingerprint.ABSENT) ? null : shown, content);
            entries.add(entry);
            return OpenFile.open(staged, shown, Duration.ZERO);
        } catch (IOException e) {
            throw Failures.of("save to", shown, e);
        }
    }

    private void write(Path file, @Nullable Path model, Content content) throws IOException {
        temporaries.add(file);
        Disk.write(file, model, out -> {
            observer.beforeStep();
            content.writeTo(out);
        });
    }

    /** Replaces the staged files. One rename decides: that of the only file, or else that of a commit record. */
    public void commit() {
        if (entries.isEmpty()) {
            return;
        }
        CommitRecord record = new CommitRecord(entries);
        Path decisive;
        try {
            CommitRecord.Entry first = entries.get(0);
            Path source = entries.size() == 1 ? places.staged(first.name(), first.id()) : stageRecord(record);
            decisive = entries.size() == 1 ? places.target(first.name()) : places.commitRecord();
            observer.beforeStep();
            checkUnedited();
            Files.move(source, decisive, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw Failures.of("save to", places.root(), e);
        }
        temporaries.clear();
        try {
            Disk.sync(Places.parent(decisive));
        } catch (IOException e) {
            throw new UnknownOutcomeException(
                    "The save to " + places.root() + " is written, but the disk did not confirm it.", e);
        }
        try {
            if (entries.size() > 1) {
                record.rollForward(places, observer);
            }
        } catch (IOException | StoreException e) {
            Failures.warn("The save to " + places.root() + " is committed; its next user will finish it.", e);
        }
    }

    private Path stageRecord(CommitRecord record) throws IOException {
        Path file = places.hidden().resolve("commit" + Places.TEMPORARY);
        write(file, places.hidden().resolve("lock"), out -> out.write(record.toBytes()));
        for (Path directory :
                temporaries.stream().map(Places::parent).distinct().toList()) {
            Disk.sync(directory);
        }
        return file;
    }

    private void checkUnedited() throws IOException {
        Set<Path> targets = new HashSet<>();
        for (CommitRecord.Entry entry : entries) {
            Path path = places.root().resolve(entry.name());
            if (!Fingerprint.of(path).equals(entry.replaces())) {
                throw editedMeanwhile(path);
            }
            if (Files.exists(path) && !targets.add(path.toRealPath())) {
                throw new UnsupportedByStoreException(
                        "One save cannot write " + path + " under two names. Give the entities one externalName.");
            }
        }
    }

    @Override
    public void close() {
        try {
            for (Path temporary : temporaries) {
                Files.deleteIfExists(temporary);
            }
        } catch (IOException e) {
            Failures.warn("Cannot delete a temporary file of " + places.root() + "; the next save will.", e);
        } finally {
            unlock.run();
        }
    }
}
