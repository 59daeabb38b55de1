package dev.eof.adaptor.csv.table;

import dev.eof.adaptor.csv.detect.LayoutDetector;
import dev.eof.adaptor.csv.folder.Fingerprint;
import dev.eof.adaptor.csv.folder.Folder;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.api.internal.Log;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Table;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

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

    public FileSettings settingsOf(Table table) {
        return settings.computeIfAbsent(table.qualifiedName(), name -> FileSettings.of(connection, name));
    }

    /** Opens a table for one query. */
    public TableFile open(Table table) {
        return open(table, queryTimeout);
    }

    public TableFile open(Table table, Duration timeout) {
        String name = nameOf(table);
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
            version = new FileVersion(fingerprint, detect(table, file));
            file.checkUnchanged();
            remember(name, version);
            if (version.layout().encoding().assumed() && announced.add(name)) {
                Log.warn(
                        "dev.eof.adaptor.csv",
                        file + " is not UTF-8, and is read as windows-1252."
                                + " The connection setting encoding confirms or changes that.");
            }
        }
        if (settled) {
            version.trust(file.stamp());
        }
        return version;
    }

    public Layout detect(Table table, OpenFile file) {
        return LayoutDetector.detect(file, settingsOf(table), TableFile.names(table.columns()));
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
