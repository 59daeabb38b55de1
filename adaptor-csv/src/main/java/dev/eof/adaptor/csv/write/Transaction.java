package dev.eof.adaptor.csv.write;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.csv.folder.Commit;
import dev.eof.adaptor.csv.folder.Fingerprint;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Records;
import dev.eof.adaptor.csv.format.Rewriter;
import dev.eof.adaptor.csv.table.FileVersion;
import dev.eof.adaptor.csv.table.Overlay;
import dev.eof.adaptor.csv.table.TableCache;
import dev.eof.adaptor.csv.table.TableFile;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.Values;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Holds a folder's lock and the overlays of its files. Closing it drops whatever was not committed. */
public final class Transaction implements AutoCloseable {
    private final TableCache tables;
    private final Commit commit;
    private final Map<String, Overlay> overlays = new LinkedHashMap<>();
    private final Map<String, FileVersion> staged = new HashMap<>();
    private final Set<String> created = new HashSet<>();
    private boolean overlaysStaged;

    public Transaction(TableCache tables) {
        this.tables = tables;
        this.commit = tables.folder().lock();
    }

    /** What has been written to a file, if anything. Fails if that rests on content which the file no longer has. */
    public @Nullable Overlay overlayOf(TableFile file) {
        Overlay overlay = overlays.get(file.name());
        if (overlay != null
                && !overlay.base().fingerprint().equals(file.version().fingerprint())) {
            throw Commit.editedMeanwhile(file.file());
        }
        return overlay;
    }

    public int write(Write write) {
        if (overlaysStaged) {
            unstage();
        }
        try (TableFile file = tables.open(write.table())) {
            commit.checkWritable(file.name());
            Overlay overlay = Objects.requireNonNullElseGet(overlayOf(file), () -> new Overlay(file.version()));
            int count = new OverlayWriter(write, file, overlay).apply(tables.indexes());
            if (!overlay.isEmpty()) {
                overlay.tables().add(write.table());
                overlays.put(file.name(), overlay);
            }
            return count;
        }
    }

    public void create(TableDefinition definition) {
        String name = tables.folder().newNameOf(definition.table().qualifiedName());
        if (!tables.exists(definition.table()) && created.add(name)) {
            byte[] content =
                    Layout.newFile(tables.settingsOf(definition.table()), TableFile.names(definition.columns()));
            commit.stage(name, Fingerprint.ABSENT, out -> out.write(content)).close();
        }
    }

    /** Streams rows to the end of a file's new content. */
    public void load(TableDefinition definition, Cursor<@Nullable Object[]> rows) {
        try (TableFile file = tables.open(definition.table(), Duration.ZERO)) {
            RecordBuilder builder = new RecordBuilder(file, definition.columns());
            Cursor<CsvRecord> records = inPosition(rows, definition, file).map(values -> builder.build(values, null));
            stage(
                    file,
                    Set.of(definition.table()),
                    out -> new Rewriter(file.file(), file.layout(), out).finish(records));
        }
    }

    /** Rows whose key is their position keep that key only if they arrive in its order. */
    private static Cursor<@Nullable Object[]> inPosition(
            Cursor<@Nullable Object[]> rows, TableDefinition definition, TableFile file) {
        int at = definition.columns().stream()
                .map(TableFile::isRowNumber)
                .toList()
                .indexOf(true);
        if (at < 0) {
            return rows;
        }
        AtomicLong position = new AtomicLong();
        for (Records stored = file.records(); stored.next() != null; ) {
            position.incrementAndGet();
        }
        return rows.map(values -> {
            if (!Values.equal(values[at], position.incrementAndGet())) {
                throw new UnsupportedByStoreException(
                        definition.columns().get(at) + " is the row's position (" + TableFile.ROW + "), but row "
                                + position + " has the key " + values[at] + ". Give it a column.");
            }
            return values;
        });
    }

    /** Writes the files' new contents aside, so that only renames remain. A later write takes that back. */
    public void prepare() {
        stageOverlays();
        commit.prepare();
    }

    public void commit() {
        stageOverlays();
        commit.commit();
        staged.forEach(tables::remember);
    }

    private void stageOverlays() {
        if (overlaysStaged) {
            return;
        }
        try {
            for (Overlay overlay : overlays.values()) {
                try (TableFile file = tables.open(overlay.tables().iterator().next(), Duration.ZERO)) {
                    Overlay checked = requireNonNull(overlayOf(file));
                    stage(file, overlay.tables(), out -> checked.writeTo(out, file));
                }
            }
            overlaysStaged = true;
        } finally {
            if (!overlaysStaged) {
                unstage();
            }
        }
    }

    private void unstage() {
        overlaysStaged = false;
        staged.clear();
        commit.unstage();
    }

    private void stage(TableFile old, Set<Table> views, Commit.Content content) {
        try (OpenFile file = commit.stage(old.name(), old.version().fingerprint(), content)) {
            staged.put(old.name(), ReadBack.check(old, file, views, tables));
        }
    }

    @Override
    public void close() {
        commit.close();
    }
}
