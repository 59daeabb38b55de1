package dev.eof.adaptor.jdbc.alter;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A type that a column is to be given.
 *
 * @param name its SQL, with its sizes
 * @param clauses what follows that in a column's definition, such as a collation or a check
 * @param size as in {@link StoredColumn}, which also defines the scale
 */
public record ColumnType(String name, String clauses, ColumnKind kind, int size, int scale) {
    private static final Pattern CLAUSES = Pattern.compile(" (COLLATE|CHECK) ");
    private static final Pattern SIZES = Pattern.compile("\\(\\s*(\\d{1,9})\\s*(?:,\\s*(\\d{1,9})\\s*)?\\)");

    /** Reads a type as the adaptor writes it into {@code CREATE TABLE}. */
    public static ColumnType of(String sql) {
        Matcher clauses = CLAUSES.matcher(sql);
        String name = clauses.find() ? sql.substring(0, clauses.start()) : sql;
        ColumnKind kind = kindOf(name.toUpperCase(Locale.ROOT));
        Matcher sizes = SIZES.matcher(name);
        int first = sizes.find() ? Integer.parseInt(sizes.group(1)) : StoredColumn.ANY;
        int second = first == StoredColumn.ANY || sizes.group(2) == null
                ? StoredColumn.ANY
                : Integer.parseInt(sizes.group(2));
        boolean hasTime = kind.type().hasTime();
        int bits = name.startsWith("BIGINT") ? Long.SIZE - 1 : Integer.SIZE - 1;
        return new ColumnType(
                name,
                sql.substring(name.length()),
                kind,
                kind == ColumnKind.WHOLE ? bits : hasTime ? StoredColumn.ANY : first,
                hasTime ? first : second);
    }

    private static ColumnKind kindOf(String name) {
        if (name.endsWith("BIT DATA")) {
            return ColumnKind.BYTES;
        }
        return switch (name.replaceFirst("(?s)[^A-Z].*", "")) {
            case "VARCHAR", "TEXT", "LONGTEXT" -> ColumnKind.TEXT;
            case "CHAR" -> ColumnKind.CHAR;
            case "INTEGER", "BIGINT" -> ColumnKind.WHOLE;
            case "DECIMAL", "NUMERIC", "DECFLOAT" -> ColumnKind.DECIMAL;
            case "DOUBLE" -> ColumnKind.DOUBLE;
            case "BOOLEAN" -> ColumnKind.BOOLEAN;
            case "DATE" -> ColumnKind.DATE;
            case "TIME" -> ColumnKind.TIME;
            case "TIMESTAMP", "DATETIME" -> name.endsWith("ZONE") ? ColumnKind.ZONED : ColumnKind.TIMESTAMP;
            case "INSTANT" -> ColumnKind.ZONED;
            case "UUID" -> ColumnKind.UUID;
            case "VARBINARY", "BYTEA", "BLOB", "LONGBLOB" -> ColumnKind.BYTES;
            default -> ColumnKind.OTHER;
        };
    }

    /** The type with its clauses. */
    public String sql() {
        return name + clauses;
    }

    public ColumnType withClauses(String others) {
        return new ColumnType(name, others, kind, size, scale);
    }

    public StoredColumn column(String columnName) {
        return column(columnName, name.toLowerCase(Locale.ROOT));
    }

    /** A column of this type, as far as the values that it takes are concerned. */
    public StoredColumn column(String columnName, String typeName) {
        return new StoredColumn(
                columnName, kind, typeName, size, scale, true, StoredColumn.Collation.EXACT, false, null, null, false);
    }
}
