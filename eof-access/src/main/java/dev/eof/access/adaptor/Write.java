package dev.eof.access.adaptor;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Inserts, updates or deletes of one table that touch the same columns. They apply in order.
 *
 * @param kind what to do
 * @param table where
 * @param columns the columns that an insert or an update sets; none for a delete
 * @param compared the columns that find the row of an update or a delete: the primary key, then any that must be
 *     unchanged. Null matches null, and text matches exactly. None for an insert
 * @param rows at least one
 * @param hasRandomKeys whether each primary key of an insert was just drawn at random, so that no look for it is needed
 */
public record Write(
        Kind kind,
        Table table,
        List<Attribute> columns,
        List<Attribute> compared,
        List<Row> rows,
        boolean hasRandomKeys) {
    /** A write whose keys may be any. */
    public Write(Kind kind, Table table, List<Attribute> columns, List<Attribute> compared, List<Row> rows) {
        this(kind, table, columns, compared, rows, false);
    }

    /** What a write does. */
    public enum Kind {
        INSERT,
        UPDATE,
        DELETE
    }

    /**
     * One row's part.
     *
     * @param values a value for each of the columns
     * @param expected a value for each of the compared columns
     * @param isInterim whether the same save will write the row again, as in a swap of unique values. A store that keeps
     *     more of a field than its value, such as its form or its place, should then bring that back
     */
    public record Row(@Nullable Object[] values, @Nullable Object[] expected, boolean isInterim) {
        /** A row that is not interim. */
        public Row(@Nullable Object[] values, @Nullable Object[] expected) {
            this(values, expected, false);
        }
    }

    public static Write insert(Table table, List<Attribute> columns, List<@Nullable Object[]> rows) {
        Object[] nothing = {};
        return new Write(
                Kind.INSERT,
                table,
                columns,
                List.of(),
                rows.stream().map(row -> new Row(row, nothing)).toList());
    }

    public Write withRandomKeys() {
        return new Write(kind, table, columns, compared, rows, true);
    }

    /** The write in plain words, for a store that has no language of its own. */
    public Statement describe() {
        List<@Nullable Object> values = new ArrayList<>();
        for (Row row : rows) {
            Collections.addAll(values, row.values);
            Collections.addAll(values, row.expected);
        }
        return new Statement(
                kind.name().toLowerCase(Locale.ROOT) + " " + table + names(" set ", columns)
                        + names(" matching ", compared),
                values);
    }

    private static String names(String lead, List<Attribute> attributes) {
        return attributes.isEmpty()
                ? ""
                : attributes.stream().map(Attribute::externalName).collect(Collectors.joining(", ", lead, ""));
    }
}
