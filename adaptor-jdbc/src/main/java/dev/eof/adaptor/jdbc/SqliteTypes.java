package dev.eof.adaptor.jdbc;

import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * How values live in SQLite's columns. A column's storage stands for its affinity: {@code DECIMAL} for the numeric ones,
 * {@code DOUBLE} for real, and {@code BYTES} for none.
 */
final class SqliteTypes {
    /** The types of columns in which a constraint allows one spelling of each value. */
    private static final Set<String> CANONICAL =
            Set.of("date_text", "time_text", "datetime_text", "instant_text", "uuid_text", "boolean_int");

    private static final Pattern NUMBER = Pattern.compile("\\s*[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?\\s*");
    private static final Pattern WHOLE = Pattern.compile("0|-?[1-9]\\d{0,17}");

    private SqliteTypes() {}

    static List<Column> columns(Handle handle, Name table) {
        String definition = String.join(
                "",
                Jdbc.query(
                        handle,
                        "SELECT upper(sql) FROM sqlite_master WHERE name = ? AND type IN ('table', 'view')",
                        row -> row.getString(1),
                        table.name()));
        // SQLite does not tell a column's collation.
        boolean collated = definition.contains("COLLATE") || !definition.startsWith("CREATE TABLE");
        return Jdbc.query(
                handle,
                "SELECT name, lower(type), \"notnull\", pk FROM pragma_table_xinfo(?)",
                row -> new Column(
                        row.getString(1),
                        affinity(row.getString(2)),
                        row.getString(2),
                        Column.ANY,
                        Column.ANY,
                        !row.getBoolean(3),
                        collated ? Column.Collation.LOOSE : Column.Collation.CODE_POINT,
                        row.getInt(4) > 0 && definition.matches("(?s).*\\sAUTOINCREMENT\\b.*"),
                        null),
                table.name());
    }

    private static Storage affinity(String type) {
        if (type.contains("int")) {
            return Storage.DECIMAL;
        }
        if (type.matches(".*(char|clob|text).*")) {
            return Storage.TEXT;
        }
        if (type.contains("blob") || type.isEmpty() || type.equals("any")) {
            return Storage.BYTES;
        }
        return type.matches(".*(real|floa|doub).*") ? Storage.DOUBLE : Storage.DECIMAL;
    }

    /** Text in a column of another affinity is {@code OTHER}. */
    static Column adapt(Column column, ValueType type) {
        Storage affinity = column.storage();
        Storage storage;
        if (type == ValueType.BYTES
                || (type == ValueType.UUID && column.typeName().matches(".*(blob|binary).*"))) {
            storage = Storage.BYTES;
        } else if (affinity == Storage.TEXT) {
            storage = Storage.TEXT;
        } else if (type == ValueType.DOUBLE
                || (affinity == Storage.DOUBLE && (type.isNumber() || type == ValueType.BOOLEAN))) {
            storage = Storage.DOUBLE;
        } else if (type.isNumber() || type == ValueType.BOOLEAN) {
            storage = Storage.WHOLE;
        } else {
            storage = Storage.OTHER;
        }
        return column.as(storage, Column.ANY);
    }

    static Object convert(Object value, Column column) {
        if (column.storage().type == ValueType.STRING) {
            if (Dialect.yearMisfit(value, 0) != null) {
                throw new IllegalArgumentException("the year does not have four digits");
            }
            return text(value);
        }
        return value instanceof BigDecimal decimal && column.storage() == Storage.WHOLE
                ? number(decimal)
                : Conversions.convert(value, column.storage().type);
    }

    /** A long if the decimal is one, and otherwise the nearest double. */
    static Object number(BigDecimal decimal) {
        long whole = decimal.longValue();
        return decimal.compareTo(BigDecimal.valueOf(whole)) == 0 ? (Object) whole : (Object) decimal.doubleValue();
    }

    /** One spelling for each value. Times are those of SQLite's own functions, and sort as text. */
    static String text(Object value) {
        if (value instanceof BigDecimal decimal) {
            return decimal.stripTrailingZeros().toPlainString();
        }
        return value instanceof Instant || value instanceof LocalDateTime
                ? ValueType.format(Conversions.convert(value, ValueType.DATETIME))
                        .replace('T', ' ')
                : ValueType.format(value);
    }

    static @Nullable String misfit(Column column, Object value) {
        if (value instanceof Double number && number.isNaN()) {
            return "SQLite has no NaN. Use null instead";
        }
        Storage affinity = column.storage() == Storage.OTHER ? affinity(column.typeName()) : Storage.TEXT;
        boolean altered = affinity.type.isNumber()
                && NUMBER.matcher((String) value).matches()
                && (affinity == Storage.DOUBLE || !WHOLE.matcher((String) value).matches());
        return altered ? "it would turn the text into a number. Declare the column as TEXT" : null;
    }

    static Comparison comparison(Column column, ValueType type, boolean isKey, Comparison asText) {
        Storage storage = column.storage();
        if (CANONICAL.contains(column.typeName()) && column.typeName().startsWith(type + "_")) {
            return Comparison.NATIVE;
        }
        if (storage == Storage.TEXT && (type == ValueType.STRING || type == ValueType.OBJECT_ID)) {
            return asText;
        }
        boolean untyped = affinity(column.typeName()) == Storage.BYTES;
        if (storage == Storage.BYTES || (type.isNumber() && storage != Storage.TEXT && !untyped)) {
            return Comparison.NATIVE;
        }
        Comparison.Equality equality = Comparison.Equality.KEYED;
        if (type == ValueType.UUID) {
            equality = Comparison.Equality.EITHER_CASE;
        } else if (isKey
                && (untyped || column.typeName().equals("decimal_text") || type == ValueType.STRING)
                && !type.hasTime()) {
            equality = Comparison.Equality.NARROWING;
        }
        return new Comparison(
                equality,
                value -> SqliteFunctions.KEY + "(" + value + ", '" + type.name() + "')",
                asText.ordered() || type != ValueType.STRING);
    }
}
