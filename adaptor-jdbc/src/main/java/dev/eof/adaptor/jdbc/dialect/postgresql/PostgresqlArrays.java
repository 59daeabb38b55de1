package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.sql.Sql;
import java.sql.Types;
import java.time.LocalTime;
import java.time.temporal.Temporal;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Sends a column of values as one parameter, in PostgreSQL's text form of an array. */
final class PostgresqlArrays {
    private PostgresqlArrays() {}

    static String elementType(StoredColumn column) {
        return switch (column.kind()) {
            case TEXT, OTHER -> "text";
            // The text of money depends on the locale.
            case DECIMAL -> "numeric";
            default -> column.typeName();
        };
    }

    /** Adds the values at one position of the rows as a parameter, and returns the expression that reads it. */
    static String add(Sql sql, String elementType, List<@Nullable Object[]> rows, int position) {
        if (elementType.equals("float8")) {
            // Before Java 19, writing a double as text costs more than all the rest of a row.
            sql.value(
                    (statement, at, numbers) -> statement.setArray(
                            at,
                            statement
                                    .getConnection()
                                    .createArrayOf(elementType, ((List<?>) numbers).toArray(Double[]::new))),
                    rows.stream().map(row -> row[position]).toList());
            return "CAST(? AS float8[])";
        }
        StringBuilder array = new StringBuilder(rows.size() * 16 + 2).append('{');
        for (int i = 0; i < rows.size(); i++) {
            append(i == 0 ? array : array.append(','), rows.get(i)[position]);
        }
        sql.value(
                (statement, at, text) -> statement.setObject(at, text, Types.OTHER),
                array.append('}').toString());
        return "CAST(? AS " + elementType + "[])";
    }

    private static void append(StringBuilder array, @Nullable Object value) {
        if (value == null) {
            array.append("NULL");
        } else if (value instanceof String text) {
            array.append('"')
                    .append(text.replace("\\", "\\\\").replace("\"", "\\\""))
                    .append('"');
        } else {
            appendPlain(array, value);
        }
    }

    /** Spells anything but text, for a place in which a backslash is written twice. */
    static void appendPlain(StringBuilder text, Object value) {
        if (value instanceof Long || value instanceof Integer) {
            text.append(((Number) value).longValue());
        } else if (value instanceof byte[] bytes) {
            text.append("\\\\x").append(HexFormat.of().formatHex(bytes));
        } else if (value instanceof Temporal time && !(time instanceof LocalTime)) {
            appendDated(text, time.toString());
        } else {
            text.append(value);
        }
    }

    /** ISO 8601 counts years through zero, and PostgreSQL counts them back from 1 BC. */
    private static void appendDated(StringBuilder array, String iso) {
        if (iso.startsWith("-") || iso.startsWith("0000")) {
            int end = iso.indexOf('-', 1);
            String year = String.format(Locale.ROOT, "%04d", 1 - Integer.parseInt(iso.substring(0, end)));
            array.append(year).append(iso, end, iso.length()).append(" BC");
        } else {
            array.append(iso);
        }
    }
}
