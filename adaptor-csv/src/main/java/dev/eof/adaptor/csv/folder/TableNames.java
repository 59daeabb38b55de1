package dev.eof.adaptor.csv.folder;

import dev.eof.access.support.SystemTableNames;
import dev.eof.access.support.TableFileNames;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which file of a folder holds which table.
 *
 * @param only the file that the URL names, which stands for every table but EOF's own; null for a whole folder
 */
record TableNames(Path root, @Nullable String only) {

    /** The name of a table's file, which is {@code <table>.csv} unless the folder has it with another extension. */
    String fileOf(String table) {
        if (!FolderPaths.isPlain(table)) {
            throw new UnsupportedByStoreException("'" + table + "' cannot name a file in " + root
                    + ". Use a name, or an externalName, without slashes, colons or control characters.");
        }
        if (only != null && !SystemTableNames.isCommonToAllStores(table)) {
            return only;
        }
        String stem = stemOf(table);
        try {
            for (String extension : TableFileNames.EXTENSIONS) {
                for (String name : List.of(stem + extension, stem + extension.toUpperCase(Locale.ROOT))) {
                    if (Files.exists(root.resolve(name))) {
                        return name;
                    }
                }
            }
            return TableFileNames.hasExtension(stem) && Files.isRegularFile(root.resolve(stem)) ? stem : stem + ".csv";
        } catch (InvalidPathException e) {
            throw new UnsupportedByStoreException("'" + table + "' cannot name a file here: " + e.getReason() + ".");
        }
    }

    String newFileOf(String table) {
        String found = fileOf(table);
        return found.equals(only) ? found : stemOf(table) + ".csv";
    }

    private static String stemOf(String table) {
        return SystemTableNames.isCommonToAllStores(table) ? FolderPaths.HIDDEN + "/" + table : table;
    }

    /** The tables that there are files for, but not the hidden and lock files that other programs leave. */
    List<String> tables() {
        if (only != null) {
            return List.of(TableFileNames.withoutExtension(only));
        }
        try (Stream<Path> files = Files.list(root)) {
            return files.filter(Files::isRegularFile)
                    .map(file -> String.valueOf(file.getFileName()))
                    .filter(name -> !name.startsWith(".") && !name.startsWith("~$"))
                    .filter(TableFileNames::hasExtension)
                    .map(this::tableOf)
                    .sorted()
                    .toList();
        } catch (NoSuchFileException e) {
            throw new StoreException("There is no folder " + root + ". Check the URL.", e);
        } catch (IOException e) {
            throw FileFailures.of("list", root, e);
        }
    }

    /** A file keeps its extension in its table's name where the rest would lead to another file. */
    private String tableOf(String file) {
        String stem = TableFileNames.withoutExtension(file);
        return !FolderPaths.isPlain(stem)
                        || SystemTableNames.isCommonToAllStores(stem)
                        || fileOf(stem).equals(file)
                ? stem
                : file;
    }
}
