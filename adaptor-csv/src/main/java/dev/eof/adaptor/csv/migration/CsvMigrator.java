package dev.eof.adaptor.csv.migration;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.ExistingTable;
import dev.eof.access.adaptor.MigrationStep;
import dev.eof.access.adaptor.Migrator;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.support.FormerTableNames;
import dev.eof.access.support.TableFileNames;
import dev.eof.adaptor.csv.folder.Commit;
import dev.eof.adaptor.csv.folder.Fingerprint;
import dev.eof.adaptor.csv.folder.Folder;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.table.TableCache;
import dev.eof.adaptor.csv.table.TableFile;
import dev.eof.adaptor.csv.write.Transaction;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Migrates one folder. Each step is one rename on the disk, so none is ever half done. */
public final class CsvMigrator implements Migrator {
    private final TableCache tables;
    private final Folder folder;
    private final Map<String, ExistingFile> found = new HashMap<>();
    private final List<Runnable> unlocks = new ArrayList<>();

    public CsvMigrator(TableCache tables) {
        this.tables = tables;
        this.folder = tables.folder();
    }

    @Override
    public void lock(String name) {
        unlocks.add(folder.lockForMigration(name));
    }

    @Override
    public Optional<ExistingTable> find(TableDefinition definition) {
        Table table = definition.table();
        Map<String, String> files = new LinkedHashMap<>();
        List<String> former = FormerTableNames.qualified(table);
        for (int i = -1; i < former.size(); i++) {
            String file = folder.nameOf(i < 0 ? table.qualifiedName() : former.get(i));
            if (holdsTable(definition, file)
                    && files.values().stream().noneMatch(other -> folder.areOneFile(file, other))) {
                files.put(i < 0 ? table.name() : table.formerNames().get(i), file);
            }
        }
        found.remove(table.qualifiedName());
        return files.values().stream().findFirst().map(name -> {
            FoundFile file = FoundFile.open(tables, definition, name);
            file.file.close();
            ExistingFile existing =
                    new ExistingFile(tables, definition, List.copyOf(files.keySet()), name, file.matches);
            found.put(table.qualifiedName(), existing);
            return existing;
        });
    }

    /** A text file that has none of the table's columns only happens to have its name. */
    private boolean holdsTable(TableDefinition definition, String name) {
        if (!folder.exists(name) || !name.toLowerCase(Locale.ROOT).endsWith(".txt")) {
            return folder.exists(name);
        }
        try {
            FoundFile file = FoundFile.open(tables, definition, name);
            file.file.close();
            return !file.isStrange();
        } catch (StoreException notATable) {
            return false;
        }
    }

    @Override
    public List<MigrationStep> stepsFor(List<SchemaChange> changes) {
        List<MigrationStep> steps = new ArrayList<>();
        Map<String, String> newNames = new HashMap<>();
        Map<String, List<SchemaChange.OfColumn>> byTable = new LinkedHashMap<>();
        for (SchemaChange change : changes) {
            String table = change.table().table().qualifiedName();
            if (change instanceof SchemaChange.CreateTable) {
                steps.add(create(change));
            } else if (change instanceof SchemaChange.RenameTable) {
                ExistingFile file = requireNonNull(found.get(table));
                newNames.put(table, newNameOf(file));
                steps.add(rename(file.name(), newNameOf(file)));
            } else if (change instanceof SchemaChange.OfColumn column
                    && !(change instanceof SchemaChange.ChangeRequired)) {
                byTable.computeIfAbsent(table, unused -> new ArrayList<>()).add(column);
            } else {
                throw new UnsupportedByStoreException("A CSV file has no way to " + change.description() + ".");
            }
        }
        byTable.forEach((table, columns) -> {
            ExistingFile file = requireNonNull(found.get(table));
            steps.add(rewrite(file, newNames.getOrDefault(table, file.name()), columns));
        });
        return steps;
    }

    private MigrationStep create(SchemaChange change) {
        TableDefinition definition = change.table();
        List<String> names = TableFile.names(definition.columns());
        // This refuses a name that the encoding lacks.
        Layout.newFile(tables.settingsOf(definition.table()), names);
        String statement = folder.newNameOf(definition.table().qualifiedName()) + ": " + String.join(",", names);
        return new MigrationStep(change.description(), List.of(statement), progress -> {
            try (Transaction creating = new Transaction(tables)) {
                creating.create(definition);
                creating.commit();
            }
        });
    }

    /** A file keeps its extension, which tells whether it is gzipped and has tabs. */
    private String newNameOf(ExistingFile file) {
        String table = file.definition().table().qualifiedName();
        String stem = TableFileNames.withoutExtension(file.name());
        String own = file.name().substring(stem.length());
        String extension = own.equals(own.toUpperCase(Locale.ROOT)) ? own : own.toLowerCase(Locale.ROOT);
        String name =
                table.substring(TableFileNames.withoutExtension(table).length()).equalsIgnoreCase(extension)
                        ? table
                        : table + extension;
        // The folder finds a table under any of the extensions, so another file could take either name's place.
        Stream.concat(
                        Stream.of(name, folder.nameOf(table))
                                .filter(other -> other.equals(name) || extension.equalsIgnoreCase(".txt.gz")),
                        TableFileNames.hasExtension(file.names().get(0))
                                ? Stream.empty()
                                : TableFileNames.EXTENSIONS.stream()
                                        .map(other -> stem + other)
                                        .filter(other -> holdsTable(file.definition(), other)))
                .filter(other -> folder.exists(other) && !folder.areOneFile(file.name(), other))
                .findFirst()
                .ifPresent(other -> {
                    throw new UnsupportedByStoreException("Cannot rename " + file.name() + " to " + name + ", because "
                            + other + " is in the way. Move that file out of the folder, or give it another name.");
                });
        return name;
    }

    private MigrationStep rename(String from, String to) {
        return new MigrationStep("rename the file " + from + " to " + to, List.of(), progress -> {
            try (Commit commit = folder.lock()) {
                commit.rename(from, to);
            }
        });
    }

    /** The rewrite is tried out first, so that whatever forbids it shows before any store has changed. */
    private MigrationStep rewrite(ExistingFile file, String name, List<SchemaChange.OfColumn> changes) {
        if (!unlocks.isEmpty()) {
            try (Commit commit = folder.lock()) {
                commit.checkWritable(file.name());
            }
        }
        FoundFile planned = FoundFile.open(tables, file.definition(), file.name());
        try {
            new FileRewrite(tables, planned, changes)
                    .writeAside(content -> folder.preview(file.name(), content), rows -> {});
        } finally {
            planned.file.close();
        }
        String description = changes.stream().map(SchemaChange::description).collect(Collectors.joining(", and "));
        return new MigrationStep(description + " in " + name, List.of(), progress -> {
            try (Commit commit = folder.lock();
                    OpenFile content = folder.open(name, Duration.ZERO)) {
                Fingerprint replaced = Fingerprint.of(content);
                new FileRewrite(tables, new FoundFile(tables, file.definition(), name, content), changes)
                        .writeAside(
                                written -> {
                                    commit.unstage();
                                    return commit.stage(name, replaced, written);
                                },
                                progress);
                commit.commit();
            }
        });
    }

    @Override
    public String commentMark() {
        return "#";
    }

    @Override
    public void close() {
        unlocks.forEach(Runnable::run);
        unlocks.clear();
    }
}
