package dev.eof.adaptor.csv.table;

import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The rows that match a condition. It owns its file, and converts the rest of a row only if the row matches. */
public final class Selection implements Cursor<@Nullable Object[]> {
    private final TableFile file;
    private final ColumnCodec[] columns;
    private final ColumnCodec[] tested;
    private final Predicate<@Nullable Object[]> test;
    private final Cursor<Row> rows;
    private boolean ended;

    public Selection(
            TableFile file,
            @Nullable Overlay overlay,
            List<Attribute> attributes,
            Condition condition,
            Indexes indexes) {
        List<Attribute> inCondition = List.copyOf(condition.columns());
        this.file = file;
        this.columns = file.columns(attributes);
        this.tested = file.columns(inCondition);
        this.test = condition.compile(inCondition);
        this.rows =
                candidates(file, overlay, KeyLookup.of(condition, file.table().primaryKey()), indexes);
    }

    /** The table's rows as a transaction sees them, narrowed as far as a lookup allows. */
    public static Cursor<Row> candidates(
            TableFile file, @Nullable Overlay overlay, @Nullable KeyLookup lookup, Indexes indexes) {
        Cursor<Row> stored = lookup == null ? Row.of(file.records(), 0) : lookup.candidates(file, indexes);
        if (file.hasEmptyRows()) {
            stored = stored.map(row -> file.layout().isBlank(row.fields()) ? null : row);
        }
        return overlay == null ? stored : overlay.over(stored, file, lookup);
    }

    @Override
    public @Nullable Object @Nullable [] next() {
        if (ended) {
            return null;
        }
        file.file().beginRequest();
        for (Row row = rows.next(); row != null; row = rows.next()) {
            if (test.test(ColumnCodec.read(tested, row))) {
                return ColumnCodec.read(columns, row);
            }
        }
        file.file().checkUnchanged();
        close();
        return null;
    }

    @Override
    public void close() {
        ended = true;
        file.close();
    }
}
