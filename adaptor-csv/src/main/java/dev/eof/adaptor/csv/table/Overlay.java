package dev.eof.adaptor.csv.table;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Rewriter;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.value.Tuple;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a transaction has written to one file, as records that are ready to go into it. */
public final class Overlay {
    /**
     * A row's new state.
     *
     * @param row the row, or its last state if it is deleted
     * @param storedLines how many lines it has in the file
     * @param order how many rows had been changed before it first was
     */
    private record Change(Row row, boolean deleted, int storedLines, int order) {}

    private final FileVersion base;
    private final Set<Table> tables = new LinkedHashSet<>();
    private final Map<Long, Change> changes = new LinkedHashMap<>();

    /** For each key that was looked up, the rows that have, or once had, each value. */
    private final Map<List<Attribute>, KeyMap> keyMaps = new HashMap<>();

    /** The ordinal of every row that was written, in order. */
    private final List<Long> written = new ArrayList<>();

    private static final class KeyMap {
        private final Map<Tuple, List<Long>> ordinals = new HashMap<>();
        private int caughtUp;
    }

    public Overlay(FileVersion base) {
        this.base = base;
    }

    public FileVersion base() {
        return base;
    }

    /** The entities' views through which the file was written. */
    public Set<Table> tables() {
        return tables;
    }

    public boolean isEmpty() {
        return changes.isEmpty();
    }

    public void insert(CsvRecord fields) {
        Row row = new Row(fields, -1L - changes.size(), 0);
        change(row, fields);
    }

    /** Gives a row new fields, or deletes it. */
    public void change(Row row, @Nullable CsvRecord fields) {
        Change earlier = changes.get(row.ordinal());
        changes.put(
                row.ordinal(),
                new Change(
                        fields == null ? row : new Row(fields, row.ordinal(), row.line()),
                        fields == null,
                        earlier == null ? row.fields().lineCount() : earlier.storedLines,
                        earlier == null ? changes.size() : earlier.order));
        written.add(row.ordinal());
    }

    /** The stored rows that are unchanged, then the changed and new ones. Later writes do not show. */
    Cursor<Row> over(Cursor<Row> stored, TableFile file, @Nullable KeyLookup lookup) {
        int known = changes.size();
        Cursor<Row> unchanged = stored.map(row -> {
            Change change = changes.get(row.ordinal());
            return change != null && change.order < known ? null : row;
        });
        List<Row> changed = new ArrayList<>();
        for (Long ordinal : lookup == null ? changes.keySet() : candidates(file, lookup)) {
            Change change = requireNonNull(changes.get(ordinal));
            if (!change.deleted) {
                changed.add(change.row);
            }
        }
        return Cursors.concat(List.of(unchanged, Cursor.of(changed)), part -> part);
    }

    private Set<Long> candidates(TableFile file, KeyLookup lookup) {
        KeyMap map = keyMaps.computeIfAbsent(lookup.attributes(), key -> new KeyMap());
        ColumnCodec[] columns = file.columns(lookup.attributes());
        for (; map.caughtUp < written.size(); map.caughtUp++) {
            Row row = requireNonNull(changes.get(written.get(map.caughtUp))).row;
            map.ordinals
                    .computeIfAbsent(Tuple.of(ColumnCodec.read(columns, row)), key -> new ArrayList<>(1))
                    .add(row.ordinal());
        }
        Set<Long> ordinals = new LinkedHashSet<>();
        lookup.keys().forEach(key -> ordinals.addAll(map.ordinals.getOrDefault(key, List.of())));
        return ordinals;
    }

    /** Writes the file with the changes in their places and the new rows at the end. */
    public void writeTo(OutputStream out, TableFile file) throws IOException {
        Rewriter rewriter = new Rewriter(file.file(), file.layout(), out);
        List<Change> inPlace = changes.values().stream()
                .filter(change -> change.row.ordinal() >= 0)
                .sorted(Comparator.comparingLong(change -> change.row.ordinal()))
                .toList();
        for (Change change : inPlace) {
            rewriter.replace(change.row.line(), change.storedLines, change.deleted ? null : change.row.fields());
        }
        rewriter.finish(Cursor.of(changes.values())
                .map(change -> change.row.ordinal() < 0 && !change.deleted ? change.row.fields() : null));
    }
}
