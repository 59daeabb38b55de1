package dev.eof.adaptor.csv.folder;

import dev.eof.api.StoreException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The files of one save. Once this is on the disk the save has happened, and anyone may finish its renames. */
record CommitRecord(List<Entry> entries) {
    private static final String VERSION = "eof-csv-commit 1";
    private static final Pattern ENTRY = Pattern.compile("([0-9a-f-]+) (-1|\\d{1,18}) (\\d{1,18}) ([^\\n]+)");

    /** A file, the id of its new content, and the content that may be replaced. */
    record Entry(String name, String id, Fingerprint replaces) {
        /** Whether the new content still waits. Fails if it does and the file has been edited meanwhile. */
        boolean isWaiting(FolderPaths paths) throws IOException {
            Path staged = paths.staged(name, id);
            if (!Files.exists(staged)) {
                return false;
            }
            if (Fingerprint.of(paths.target(name)).equals(replaces)) {
                return true;
            }
            if (!Files.exists(staged)) {
                return false;
            }
            throw new StoreException(paths.root().resolve(name) + " was edited before an interrupted save could"
                    + " replace it. The saved content is in " + staged
                    + ". Carry over what you need from there, then delete that file.");
        }
    }

    static @Nullable CommitRecord read(FolderPaths paths) throws IOException {
        List<String> lines;
        try {
            if (!Files.exists(paths.commitRecord())) {
                return null;
            }
            lines = Files.readAllLines(paths.commitRecord());
        } catch (NoSuchFileException e) {
            return null;
        }
        if (lines.isEmpty() || !lines.get(0).equals(VERSION)) {
            throw unreadable(paths);
        }
        List<Entry> entries = new ArrayList<>();
        for (String line : lines.subList(1, lines.size())) {
            Matcher entry = ENTRY.matcher(line);
            if (!entry.matches() || !FolderPaths.isSafe(entry.group(4))) {
                throw unreadable(paths);
            }
            Fingerprint replaces = new Fingerprint(Long.parseLong(entry.group(2)), Long.parseLong(entry.group(3)));
            entries.add(new Entry(entry.group(4), entry.group(1), replaces));
        }
        return new CommitRecord(entries);
    }

    private static StoreException unreadable(FolderPaths paths) {
        return new StoreException(paths.commitRecord() + " records an unfinished save, but is damaged or comes from"
                + " a newer version of EOF. Open the folder with the version that wrote it.");
    }

    byte[] toBytes() {
        StringBuilder text = new StringBuilder(VERSION + "\n");
        for (Entry entry : entries) {
            text.append(entry.id + " " + entry.replaces.size() + " " + entry.replaces.checksum() + " " + entry.name)
                    .append('\n');
        }
        return text.toString().getBytes(StandardCharsets.UTF_8);
    }

    /** Does the renames that remain, under the folder's lock. It can be repeated after a crash at any step. */
    void rollForward(FolderPaths paths, Commit.Observer observer) throws IOException {
        Set<Path> directories = new LinkedHashSet<>();
        for (Entry entry : entries) {
            Path target = paths.target(entry.name);
            if (entry.isWaiting(paths)) {
                observer.beforeStep();
                Files.move(paths.staged(entry.name, entry.id), target, StandardCopyOption.ATOMIC_MOVE);
            }
            directories.add(FolderPaths.parent(target));
        }
        observer.beforeStep();
        for (Path directory : directories) {
            Disk.sync(directory);
        }
        Files.delete(paths.commitRecord());
    }
}
