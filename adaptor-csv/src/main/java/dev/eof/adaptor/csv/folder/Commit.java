package dev.eof.adaptor.csv.folder;

import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.UnsupportedByStoreException;
import java.io.BufferedOutputStream;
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
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** Holds a folder's lock, and replaces any number of its files at once. Closing it drops what was not committed. */
public final class Commit implements AutoCloseable {
    /** Writes the content of a file. */
    @FunctionalInterface
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    /** An observer is called before each step that changes the disk, which lets a test fail or stop there. */
    @FunctionalInterface
    public interface Observer {
        void beforeStep() throws IOException;
    }

    /** The file under a gzip stream must outlast that stream, to be synced. */
    private static final class KeptOpen extends BufferedOutputStream {

        KeptOpen(OutputStream out) {
            super(out);
        }

        @Override
        public void close() throws IOException {
            flush();
        }
    }

    private final FolderPaths paths;
    private final InflatedFiles inflated;
    private final Observer observer;
    private final Runnable unlock;
    private final List<CommitRecord.Entry> entries = new ArrayList<>();
    private final List<Path> temporaries = new ArrayList<>();

    /** The file whose rename will decide, once the commit is prepared. */
    private @Nullable Path decider;

    Commit(FolderPaths paths, InflatedFiles inflated, Observer observer, Runnable unlock) {
        this.inflated = inflated;
        this.paths = paths;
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
        Path path = paths.root().resolve(name);
        if (Files.exists(path) && !Files.isWritable(path)) {
            throw FileFailures.of("save to", path, new AccessDeniedException("writing it"));
        }
    }

    /** Writes a file's new content aside, and opens it for the caller to check and close. */
    public OpenFile stage(String name, Fingerprint replaces, Content content) {
        checkWritable(name);
        Path shown = paths.root().resolve(name);
        try {
            paths.sweepBeside(name);
            CommitRecord.Entry entry = new CommitRecord.Entry(name, paths.newId(name), replaces);
            Path staged = paths.staged(name, entry.id());
            write(
                    staged,
                    replaces.equals(Fingerprint.ABSENT) ? null : shown,
                    Inflated.isNeededFor(name) ? gzipped(content) : content);
            entries.add(entry);
            return inflated.textOf(name, OpenFile.open(staged, shown, Duration.ZERO));
        } catch (IOException e) {
            throw FileFailures.of("save to", shown, e);
        }
    }

    private static Content gzipped(Content content) {
        return out -> {
            try (OutputStream packed = new BufferedOutputStream(new GZIPOutputStream(new KeptOpen(out)))) {
                content.writeTo(packed);
            }
        };
    }

    private void write(Path file, @Nullable Path model, Content content) throws IOException {
        temporaries.add(file);
        Disk.write(file, model, out -> {
            observer.beforeStep();
            content.writeTo(out);
        });
    }

    /** Does all that needs room on the disk, and makes sure that nobody has edited the files so far. */
    public void prepare() {
        try {
            if (!entries.isEmpty()) {
                decider();
                checkUnedited();
            }
        } catch (IOException e) {
            throw FileFailures.of("save to", paths.root(), e);
        }
    }

    private Path decider() throws IOException {
        if (decider == null) {
            CommitRecord.Entry first = entries.get(0);
            decider = entries.size() == 1
                    ? paths.staged(first.name(), first.id())
                    : stageRecord(new CommitRecord(entries));
        }
        return decider;
    }

    /** Replaces the staged files. One rename decides: that of the only file, or else that of a commit record. */
    public void commit() {
        if (entries.isEmpty()) {
            return;
        }
        CommitRecord record = new CommitRecord(entries);
        Path decisive;
        try {
            Path source = decider();
            decisive = entries.size() == 1 ? paths.target(entries.get(0).name()) : paths.commitRecord();
            observer.beforeStep();
            checkUnedited();
            Files.move(source, decisive, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw FileFailures.of("save to", paths.root(), e);
        }
        temporaries.clear();
        try {
            Disk.sync(FolderPaths.parent(decisive));
        } catch (IOException e) {
            throw new UnknownOutcomeException(
                    "The save to " + paths.root() + " is written, but the disk did not confirm it.", e);
        }
        try {
            if (entries.size() > 1) {
                record.rollForward(paths, observer);
            }
        } catch (IOException | StoreException e) {
            FileFailures.warn("The save to " + paths.root() + " is committed; its next user will finish it.", e);
        }
    }

    private Path stageRecord(CommitRecord record) throws IOException {
        Path file = paths.hidden().resolve("commit" + FolderPaths.TEMPORARY);
        write(file, paths.hidden().resolve("lock"), out -> out.write(record.toBytes()));
        for (Path directory :
                temporaries.stream().map(FolderPaths::parent).distinct().toList()) {
            Disk.sync(directory);
        }
        return file;
    }

    private void checkUnedited() throws IOException {
        Set<Path> targets = new HashSet<>();
        for (CommitRecord.Entry entry : entries) {
            Path path = paths.root().resolve(entry.name());
            if (!Fingerprint.of(path).equals(entry.replaces())) {
                throw editedMeanwhile(path);
            }
            if (Files.exists(path) && !targets.add(path.toRealPath())) {
                throw new UnsupportedByStoreException(
                        "One save cannot write " + path + " under two names. Give the entities one externalName.");
            }
        }
    }

    /** Gives a file another name at once, which no other file may have. */
    public void rename(String from, String to) {
        try {
            observer.beforeStep();
            Files.move(paths.root().resolve(from), paths.root().resolve(to));
            Disk.sync(paths.root());
        } catch (IOException e) {
            throw FileFailures.of("rename", paths.root().resolve(from), e);
        }
    }

    /** Drops what is staged, and keeps the lock. */
    public void unstage() {
        entries.clear();
        decider = null;
        try {
            for (Path temporary : temporaries) {
                Files.deleteIfExists(temporary);
            }
        } catch (IOException e) {
            FileFailures.warn("Cannot delete a temporary file of " + paths.root() + "; the next save will.", e);
        }
        temporaries.clear();
    }

    @Override
    public void close() {
        try {
            unstage();
        } finally {
            unlock.run();
        }
    }
}
