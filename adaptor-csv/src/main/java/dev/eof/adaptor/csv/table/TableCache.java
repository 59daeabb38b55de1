package dev.eof.adaptor.csv.table;

import dev.eof.access.support.FormerTableNames;
import dev.eof.adaptor.csv.detect.Detection;
import dev.eof.adaptor.csv.detect.Expectation;
import dev.eof.adaptor.csv.detect.LayoutDetector;
import dev.eof.adaptor.csv.folder.Fingerprint;
import dev.eof.adaptor.csv.folder.Folder;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Guess;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Span;
import dev.eof.api.StoreException;
import dev.eof.api.internal.Log;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Table;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;

/** Opens the tables of a folder, and remembers what it learnt of each file until the file changes. It is thread-safe. */
public final class TableCache {
    private final Folder folder;
    private final ConnectionSettings connection;
    private final Duration queryTimeout;
    private final Indexes indexes;
    private final Map<String, FileSettings> settings = new ConcurrentHashMap<>();
    private final Map<String, FileVersion> versions = new ConcurrentHashMap<>();
    private final Set<String> announced = ConcurrentHashMap.newKeySet();

    public TableCache(Folder folder, ConnectionSettings connection) {
        this.folder = folder;
        this.connection = connection;
        this.queryTimeout = connection.queryTimeout();
        int quarterOfHeap = (int) Math.min(256, Math.max(1, Runtime.getRuntime().maxMemory() >> 22));
        this.indexes = new Indexes((long) connection.number("indexMegabytes", quarterOfHeap) << 20);
    }

    public Folder folder() {
        return folder;
    }

    public ConnectionSettings connection() {
        return connection;
    }

    public Indexes indexes() {
        return indexes;
    }

    public String nameOf(Table table) {
        return folder.nameOf(table.qualifiedName());
    }

    /** Whether a table has its file. A text file that has none of its columns only happens to have its name. */
    public boolean exists(Table table) {
        String name = nameOf(table);
        if (!folder.exists(name) || !name.toLowerCase(Locale.ROOT).endsWith(".txt")) {
            return folder.exists(name);
        }
        try (TableFile file = open(table)) {
            return table.columns().stream().anyMatch(file::has);
        } catch (StoreException notATable) {
            return false;
        }
    }

    public FileSettings settingsOf(Table table) {
        return settings.computeIfAbsent(
                table.qualifiedName(), name -> FileSettings.of(connection, name, FormerTableNames.qualified(table)));
    }

    /** Opens a table for one query. */
    public TableFile open(Table table) {
        return open(table, queryTimeout);
    }

    public TableFile open(Table table, Duration timeout) {
        String name = nameOf(table);
        if (!table.formerNames().isEmpty() && !folder.exists(name)) {
            FormerTableNames.qualified(table).stream()
                    .map(folder::nameOf)
                    .filter(folder::exists)
                    .findFirst()
                    .ifPresent(former -> {
                        throw new StoreException("The file of " + table.entity() + " still has its former name, "
                                + former + ". Run `eof migrate`.");
                    });
        }
        OpenFile file = folder.open(name, timeout);
        try {
            return new TableFile(table, name, file, versionOf(table, name, file));
        } catch (RuntimeException e) {
            file.close();
            throw e;
        }
    }

    private FileVersion versionOf(Table table, String name, OpenFile file) {
        FileVersion version = versions.get(name);
        if (version != null && version.isTrusted(file.stamp())) {
            return version;
        }
        boolean settled = file.stamp().isSettled();
        Fingerprint fingerprint = Fingerprint.of(file);
        if (version == null || !version.fingerprint().equals(fingerprint)) {
            Detection detection = detect(table, file);
            version = new FileVersion(fingerprint, detection.layout());
            file.checkUnchanged();
            remember(name, version);
            announce(name, detection.guesses());
        }
        if (settled) {
            version.trust(file.stamp());
        }
        return version;
    }

    /** A guess is told once, though its line may move with every save. */
    private void announce(String name, List<Guess> guesses) {
        for (Guess guess : guesses) {
            if (announced.add(name + "\n" + guess.remark().replaceAll("\\d+", ""))) {
                Log.warn("dev.eof.adaptor.csv", guess.remark());
            }
        }
    }

    public Detection detect(Table table, OpenFile file) {
        BiPredicate<Layout, Span> readsAsRows =
                (layout, part) -> new TableFile(table, "", file, new FileVersion(Fingerprint.ABSENT, layout))
                        .isReadable(part, table.columns());
        return LayoutDetector.detect(
                file, settingsOf(table), new Expectation(TableFile.names(table.columns()), readsAsRows));
    }

    public void remember(String name, FileVersion version) {
        FileVersion old = versions.put(name, version);
        if (old != null) {
            indexes.drop(old);
        }
    }

    public void forget() {
        versions.values().forEach(indexes::drop);
        versions.clear();
    }
}
