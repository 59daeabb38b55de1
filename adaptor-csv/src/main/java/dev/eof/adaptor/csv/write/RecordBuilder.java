package dev.eof.adaptor.csv.write;

import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.table.ColumnCodec;
import dev.eof.adaptor.csv.table.TableFile;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes records from the values of some columns, and refuses those that the file could not give back. */
final class RecordBuilder {
    private final TableFile file;
    private final ColumnCodec[] columns;

    /** For each field, which of the columns sets it, or -1. */
    private final int[] sources;

    /** The first row, which shows what a new one quotes, and whether it ends in a separator. */
    private final @Nullable CsvRecord example;

    RecordBuilder(TableFile file, List<Attribute> attributes) {
        this.file = file;
        this.columns = file.columns(attributes);
        this.sources = new int[file.layout().header().width()];
        this.example = file.firstRecord();
        Arrays.fill(sources, -1);
        for (int i = 0; i < columns.length; i++) {
            int position = columns[i].position();
            if (position >= 0 && (sources[position] < 0 || !attributes.get(i).isReadOnly())) {
                sources[position] = i;
            }
        }
    }

    /** A record with these values, and otherwise the fields of an old one, if any, exactly as they were. */
    CsvRecord build(@Nullable Object[] values, @Nullable CsvRecord old) {
        Layout layout = file.layout();
        CsvRecord record = new CsvRecord();
        CsvRecord like = old != null ? old : example;
        for (int field = 0; field < Math.max(sources.length, like == null ? 0 : like.size()); field++) {
            int source = field < sources.length ? sources[field] : -1;
            if (source >= 0) {
                CsvRecord habit = old != null && old.length(field) > 0 ? old : example;
                boolean quotedByHabit = habit != null && layout.isNeedlesslyQuoted(habit, field);
                layout.add(record, columns[source].write(values[source]), quotedByHabit);
            } else if (old != null && field < old.size()) {
                record.add(old.text(field), old.isQuoted(field));
            } else if (like != null && field >= layout.header().namedWidth() && !like.isQuoted(field)) {
                record.add("", false);
            } else {
                layout.add(record, null, false);
            }
        }
        if (record.totalLength() > layout.settings().maxRecordSize()) {
            throw refusal("of more than " + layout.settings().maxRecordSize()
                    + " characters. Raise the connection setting maxRecordSize.");
        }
        if (sources.length > 1 && layout.isBlank(record)) {
            throw refusal(
                    "that is all null, since empty rows are skipped. Give it a value, or give the file a key column.");
        }
        return record;
    }

    private UnsupportedByStoreException refusal(String reason) {
        return new UnsupportedByStoreException(
                file.file() + " cannot hold a row of " + file.table().entity() + " " + reason);
    }
}
