package dev.eof.examples.jsonlines;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Scans and writes rows. A transaction edits a copy of the file's lines in memory. */
final class JsonLinesChannel implements AdaptorChannel {
    private static final String TABLE = "@table";

    private final JsonLinesFile file;
    private @Nullable List<Map<String, Object>> edited;

    JsonLinesChannel(JsonLinesFile file) {
        this.file = file;
    }

    @Override
    public Cursor<@Nullable Object[]> select(Query query) {
        Cursor<Map<String, Object>> lines = edited == null ? file.read() : Cursor.of(List.copyOf(edited));
        return lines.map(line -> isIn(query.table(), line) ? values(line, query.columns()) : null);
    }

    @Override
    public void begin() {
        edited = file.lockAndRead();
    }

    @Override
    public int write(Write write) {
        List<Map<String, Object>> lines = requireNonNull(edited);
        if (write.kind() == Write.Kind.INSERT) {
            Map<String, Object> blank = Map.of(TABLE, write.table().qualifiedName());
            write.rows().forEach(row -> lines.add(changed(blank, write.columns(), row)));
            return write.rows().size();
        }
        Map<Tuple, Write.Row> wanted = new HashMap<>();
        write.rows().forEach(row -> wanted.put(Tuple.of(row.expected()), row));
        List<Map<String, Object>> kept = new ArrayList<>();
        int found = 0;
        for (Map<String, Object> line : lines) {
            Write.Row row = isIn(write.table(), line) ? wanted.get(Tuple.of(values(line, write.compared()))) : null;
            found += row == null ? 0 : 1;
            if (row == null || write.kind() == Write.Kind.UPDATE) {
                kept.add(row == null ? line : changed(line, write.columns(), row));
            }
        }
        edited = kept;
        return found;
    }

    @Override
    public void commit() {
        file.replaceAndUnlock(requireNonNull(edited));
        edited = null;
    }

    @Override
    public void rollback() {
        if (edited != null) {
            edited = null;
            file.unlock();
        }
    }

    @Override
    public void createTables(List<TableDefinition> tables) {
        // A table is no more than the lines that name it.
    }

    private static boolean isIn(Table table, Map<String, Object> line) {
        return table.qualifiedName().equals(line.get(TABLE));
    }

    private static @Nullable Object[] values(Map<String, Object> line, List<Attribute> columns) {
        return columns.stream()
                .map(column -> value(line.get(column.externalName()), column))
                .toArray();
    }

    private static @Nullable Object value(@Nullable Object json, Attribute column) {
        try {
            return json == null || !column.type().isScalar()
                    ? json
                    : column.type().convert(json);
        } catch (IllegalArgumentException e) {
            throw new StoreException("Cannot read " + column + ": " + e.getMessage() + ".", e);
        }
    }

    private static Map<String, Object> changed(Map<String, Object> line, List<Attribute> columns, Write.Row row) {
        Map<String, Object> copy = new LinkedHashMap<>(line);
        for (int i = 0; i < columns.size(); i++) {
            Object value = row.values()[i];
            boolean plain = value == null || value instanceof Number || value instanceof Boolean;
            copy.compute(
                    columns.get(i).externalName(),
                    (name, old) -> plain ? value : ValueType.format(requireNonNull(value)));
        }
        return copy;
    }
}
