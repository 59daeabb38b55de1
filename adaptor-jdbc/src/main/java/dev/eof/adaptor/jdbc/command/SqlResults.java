package dev.eof.adaptor.jdbc.command;

import dev.eof.access.adaptor.CommandResults;
import dev.eof.access.support.Decimals;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.TimeCuts;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.api.StoreException;
import dev.eof.api.internal.BatchReader;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Cursor;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows of a command, as maps or as values of attributes. */
public final class SqlResults implements CommandResults {
    /** A row, and the labels that it shares with the others of its result set. */
    public static final class Row {
        private final List<String> labels;
        private final @Nullable Object[] values;
        private final boolean aside;

        Row(List<String> labels, @Nullable Object[] values, boolean aside) {
            this.labels = labels;
            this.values = values;
            this.aside = aside;
        }

        List<String> labels() {
            return labels;
        }

        long weight() {
            return BatchReader.weightOf(values);
        }

        /** Whether the row holds the output parameters of a routine that also gave rows. */
        boolean isAside() {
            return aside;
        }
    }

    private final Cursor<Row> rows;
    private List<String> labels = List.of();
    private int[] positions = {};

    SqlResults(Cursor<Row> rows) {
        this.rows = rows;
    }

    @Override
    public Cursor<@Nullable Object[]> rows(List<Attribute> columns) {
        return rows.map(row -> row.aside ? null : values(row, columns));
    }

    private @Nullable Object[] values(Row row, List<Attribute> columns) {
        if (!row.labels.equals(labels) || positions.length == 0) {
            positions = columns.stream()
                    .mapToInt(column -> position(column, row.labels))
                    .toArray();
            labels = row.labels;
        }
        @Nullable Object[] values = new Object[positions.length];
        for (int i = 0; i < values.length; i++) {
            Object value = row.values[positions[i]];
            values[i] = value == null ? null : converted(value, columns.get(i));
        }
        return values;
    }

    private static int position(Attribute column, List<String> labels) {
        QualifiedName found = new QualifiedName(null, column.externalName())
                .among(labels.stream()
                        .map(label -> new QualifiedName(null, label))
                        .toList())
                .orElseThrow(() -> new StoreException("The result has no column " + column.externalName() + " for "
                        + column + ", only " + labels + ". Select it too, or fetch raw rows."));
        return labels.indexOf(found.name());
    }

    private static Object converted(Object raw, Attribute column) {
        try {
            Object value = Conversions.convert(
                    column.isCutToColumn() ? TimeCuts.read(raw, column) : raw, Conversions.typeOf(column));
            return value instanceof BigDecimal decimal && column.scale().isPresent()
                    ? Decimals.paddedOrTrimmed(decimal, column.scale().getAsInt())
                    : value;
        } catch (IllegalArgumentException e) {
            throw new StoreException("The result's column " + column.externalName()
                    + " holds a value that does not fit " + column + ": " + e.getMessage() + ".");
        }
    }

    /** A label that comes again gets its position as a suffix, so that no value is lost. */
    @Override
    public Cursor<Map<String, @Nullable Object>> rawRows() {
        return rows.map(row -> {
            Map<String, @Nullable Object> map = new LinkedHashMap<>();
            for (int i = 0; i < row.values.length; i++) {
                String label = row.labels.get(i);
                map.put(map.containsKey(label) ? label + "_" + (i + 1) : label, row.values[i]);
            }
            return map;
        });
    }
}
