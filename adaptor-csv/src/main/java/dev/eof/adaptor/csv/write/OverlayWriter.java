package dev.eof.adaptor.csv.write;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.table.ColumnCodec;
import dev.eof.adaptor.csv.table.Indexes;
import dev.eof.adaptor.csv.table.KeyLookup;
import dev.eof.adaptor.csv.table.Overlay;
import dev.eof.adaptor.csv.table.Row;
import dev.eof.adaptor.csv.table.Selection;
import dev.eof.adaptor.csv.table.TableFile;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Applies one write to an overlay, whole or not at all. */
final class OverlayWriter {
    private record Edit(Row row, @Nullable CsvRecord fields) {}

    private final Write write;
    private final TableFile file;
    private final Overlay overlay;
    private final RecordBuilder builder;

    OverlayWriter(Write write, TableFile file, Overlay overlay) {
        this.write = write;
        this.file = file;
        this.overlay = overlay;
        if (file.isKeyedByPosition()
                && (write.kind() != Write.Kind.UPDATE
                        || write.columns().stream().anyMatch(TableFile::isRowNumber))) {
            throw new UnsupportedByStoreException("The key of " + write.table().entity() + " is the row's position ("
                    + TableFile.ROW + "), so its rows can be updated, but not inserted, deleted or moved. Give "
                    + file.file() + " a key column.");
        }
        this.builder = new RecordBuilder(file, write.columns());
    }

    /** The number of rows inserted or matched. */
    int apply(Indexes indexes) {
        if (write.kind() == Write.Kind.INSERT) {
            List<CsvRecord> records = write.rows().stream()
                    .map(row -> builder.build(row.values(), null))
                    .toList();
            records.forEach(overlay::insert);
            return records.size();
        }
        List<Attribute> primaryKey = write.table().primaryKey();
        int[] keyAt = Query.positions(primaryKey, write.compared());
        ColumnCodec[] key = file.columns(primaryKey);
        ColumnCodec[] compared = file.columns(write.compared());
        Set<Tuple> keys = new HashSet<>();
        write.rows().forEach(row -> keys.add(Tuple.pick(row.expected(), keyAt)));
        Map<Tuple, Row> current = find(new KeyLookup(primaryKey, keys), key, indexes);

        List<Edit> edits = new ArrayList<>();
        for (Write.Row change : write.rows()) {
            Tuple wanted = Tuple.pick(change.expected(), keyAt);
            Row row = current.get(wanted);
            if (row != null && Tuple.of(ColumnCodec.read(compared, row)).equals(Tuple.of(change.expected()))) {
                CsvRecord fields =
                        write.kind() == Write.Kind.DELETE ? null : builder.build(change.values(), row.fields());
                edits.add(new Edit(row, fields));
                current.remove(wanted);
                if (fields != null) {
                    Row changed = new Row(fields, row.ordinal(), row.line());
                    current.put(Tuple.of(ColumnCodec.read(key, changed)), changed);
                }
            }
        }
        edits.forEach(edit -> overlay.change(edit.row, edit.fields));
        return edits.size();
    }

    private Map<Tuple, Row> find(KeyLookup lookup, ColumnCodec[] key, Indexes indexes) {
        Map<Tuple, Row> found = new HashMap<>();
        Cursor<Row> rows = Selection.candidates(file, overlay, lookup, indexes);
        for (Row row = rows.next(); row != null; row = rows.next()) {
            Tuple value = Tuple.of(ColumnCodec.read(key, row));
            Row twin = lookup.keys().contains(value) ? found.put(value, row.copy()) : null;
            if (twin != null) {
                throw file.file()
                        .contentError(
                                twin.line(),
                                "the key " + value + " is also on "
                                        + (row.line() > 0 ? "line " + row.line() : "a new row")
                                        + ", so a save cannot tell which is meant. Make the keys unique.");
            }
        }
        return found;
    }
}
