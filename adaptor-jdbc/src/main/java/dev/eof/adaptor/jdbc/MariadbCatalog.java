package dev.eof.adaptor.jdbc;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jdbi.v3.core.Handle;

/** Reads the information schema of MariaDB and MySQL. */
final class MariadbCatalog {
    private static final String TABLES = """
            SELECT table_schema, table_name, table_type FROM information_schema.tables
            WHERE table_schema = COALESCE(?, DATABASE()) AND LOWER(table_name) = LOWER(?)""";

    private static final String COLUMNS = """
            SELECT column_name, data_type, column_type, character_maximum_length, numeric_precision,
              COALESCE(numeric_scale, datetime_precision), is_nullable, collation_name, extra, column_default
            FROM information_schema.columns WHERE table_schema = ? AND table_name = ? ORDER BY ordinal_position""";

    private static final String ROUTINES = """
            SELECT routine_schema, routine_name, routine_type FROM information_schema.routines
            WHERE routine_schema = COALESCE(?, DATABASE()) AND routine_name = ? ORDER BY routine_type DESC""";

    private static final String PARAMETERS = """
            SELECT parameter_name, parameter_mode FROM information_schema.parameters
            WHERE specific_schema = ? AND specific_name = ? AND routine_type = 'PROCEDURE' ORDER BY ordinal_position""";

    private static final String COLLATE = " collate ";
    private static final Pattern NEXT_VALUE = Pattern.compile("nextval\\((`.*`)\\)");

    private MariadbCatalog() {}

    static List<Name> tables(Handle handle, Name name, boolean sequences) {
        return Jdbc.query(
                        handle, TABLES, row -> Map.entry(Jdbc.name(row), row.getString(3)), name.schema(), name.name())
                .stream()
                .filter(found -> found.getValue().equals("SEQUENCE") == sequences)
                .map(Map.Entry::getKey)
                .toList();
    }

    static List<Column> columns(Handle handle, Name table, String exactCollation) {
        return Jdbc.query(handle, COLUMNS, row -> column(row, exactCollation), table.schema(), table.name());
    }

    /** Empty for a column that is not text. */
    static String characterSet(Column column) {
        String type = column.typeName();
        int start = type.indexOf(COLLATE) + COLLATE.length();
        return start < COLLATE.length() ? "" : type.substring(start, Math.max(start, type.indexOf('_', start)));
    }

    private static Column column(ResultSet row, String exactCollation) throws SQLException {
        String type = row.getString(2).toLowerCase(Locale.ROOT);
        int unsigned = row.getString(3).contains("unsigned") ? 1 : 0;
        String collation = row.getString(8);
        Storage storage = type.equals("bigint") && unsigned == 1 ? Storage.DECIMAL : storage(type, row.getInt(5));
        int size = switch (type) {
            case "tinyint" -> 7 + unsigned;
            case "smallint", "year" -> 15 + unsigned;
            case "mediumint" -> 23 + unsigned;
            case "int" -> 31 + unsigned;
            case "bigint" -> unsigned == 1 ? 20 : 63;
            case "decimal", "bit" -> row.getInt(5);
            default -> row.getLong(4) > 0 ? (int) Math.min(Column.ANY, row.getLong(4)) : Column.ANY;
        };
        Matcher sequence = NEXT_VALUE.matcher(Objects.requireNonNullElse(row.getString(10), ""));
        return new Column(
                row.getString(1),
                storage,
                collation == null ? type : type + COLLATE + collation,
                size,
                row.getString(6) == null ? Column.ANY : row.getInt(6),
                row.getString(7).equals("YES"),
                exactCollation.equals(collation) ? Column.Collation.CODE_POINT : Column.Collation.LOOSE,
                row.getString(9).contains("auto_increment"),
                sequence.matches() ? sequence.group(1) : null);
    }

    private static Storage storage(String type, int precision) {
        return switch (type) {
            case "varchar", "tinytext", "text", "mediumtext", "longtext" -> Storage.TEXT;
            case "char" -> Storage.CHAR;
            case "tinyint", "smallint", "mediumint", "int", "bigint", "year" -> Storage.WHOLE;
            case "bit" -> precision == 1 ? Storage.BOOLEAN : Storage.WHOLE;
            case "decimal" -> Storage.DECIMAL;
            case "double" -> Storage.DOUBLE;
            case "float" -> Storage.FLOAT;
            case "date" -> Storage.DATE;
            case "time" -> Storage.TIME;
            case "datetime", "timestamp" -> Storage.TIMESTAMP;
            case "uuid" -> Storage.UUID;
            case "binary" -> Storage.FIXED_BYTES;
            case "varbinary", "tinyblob", "blob", "mediumblob", "longblob" -> Storage.BYTES;
            default -> Storage.OTHER;
        };
    }

    static Routine routine(Dialect dialect, Handle handle, Name wanted, int arguments) {
        Map.Entry<Name, String> found = Jdbc.query(
                        handle,
                        ROUTINES,
                        row -> Map.entry(Jdbc.name(row), row.getString(3)),
                        wanted.schema(),
                        wanted.name())
                .stream()
                .findFirst()
                .orElseThrow(() -> Routine.missing(wanted));
        Name name = found.getKey();
        if (found.getValue().equals("FUNCTION")) {
            return new Routine(
                    "SELECT " + dialect.quote(name) + "(" + Sql.repeated("?", arguments) + ") AS "
                            + dialect.quote(name.name()),
                    List.of(),
                    false,
                    false);
        }
        List<Routine.Parameter> parameters = Jdbc.query(
                handle,
                PARAMETERS,
                row -> new Routine.Parameter(
                        row.getString(1),
                        row.getString(2).startsWith("IN"),
                        row.getString(2).endsWith("OUT"),
                        Types.OTHER),
                name.schema(),
                name.name());
        return Routine.procedure(dialect, name, parameters, arguments);
    }
}
