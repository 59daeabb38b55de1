package dev.eof.adaptor.csv.folder;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;

/** Where things are in a folder. A file's <em>name</em> is its path from the folder, with a forward slash. */
record FolderPaths(Path root) {
    static final String HIDDEN = ".eof";
    static final String TEMPORARY = ".tmp";
    private static final Pattern UNSAFE = Pattern.compile("[/\\\\:\\p{Cntrl}]");

    /** Whether a name stays inside the folder. */
    static boolean isSafe(String name) {
        String file = name.startsWith(HIDDEN + "/") ? name.substring(HIDDEN.length() + 1) : name;
        return isPlain(file) && !List.of(".", "..", HIDDEN).contains(file);
    }

    /** Whether text can be part of a file's name. */
    static boolean isPlain(String text) {
        return !UNSAFE.matcher(text).find();
    }

    Path hidden() {
        return root.resolve(HIDDEN);
    }

    Path commitRecord() {
        return hidden().resolve("commit");
    }

    /** The file that a save replaces: the end of the link, if the name is one. */
    Path target(String name) throws IOException {
        Path path = root.resolve(name);
        return Files.isSymbolicLink(path) ? path.toRealPath() : path;
    }

    /** Where new content waits. A rename stays within one file system, so that of a link waits beside its target. */
    Path staged(String name, String id) throws IOException {
        return Files.isSymbolicLink(root.resolve(name))
                ? target(name).resolveSibling(HIDDEN + "-" + id + TEMPORARY)
                : hidden().resolve(id + TEMPORARY);
    }

    /** A new id for a staged file. Its start tells this folder's from those of others that link to the same place. */
    String newId(String name) {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        return mark(name) + Long.toHexString(System.currentTimeMillis()) + Long.toHexString(random.nextLong());
    }

    /** Deletes what unfinished saves left beside the target of a link. */
    void sweepBeside(String name) throws IOException {
        if (Files.isSymbolicLink(root.resolve(name))) {
            sweep(parent(target(name)), HIDDEN + "-" + mark(name));
        }
    }

    static void sweep(Path directory, String prefix) throws IOException {
        try (DirectoryStream<Path> files = Files.newDirectoryStream(directory)) {
            for (Path file : files) {
                String name = String.valueOf(file.getFileName());
                if (name.startsWith(prefix)
                        && name.endsWith(TEMPORARY)
                        && Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
                    Files.deleteIfExists(file);
                }
            }
        }
    }

    static Path parent(Path file) {
        return requireNonNull(file.getParent());
    }

    private String mark(String name) {
        return Integer.toHexString(root.resolve(name).toString().hashCode()) + "-";
    }
}
