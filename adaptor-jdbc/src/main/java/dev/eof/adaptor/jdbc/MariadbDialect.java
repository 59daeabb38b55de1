package dev.eof.adaptor.jdbc;

import static java.util.Objects.requireNonNull;

import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.spi.Query;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** MariaDB and MySQL, whose usual collations ignore case, accents and trailing spaces. */
final class MariadbDialect extends Dialect {
    /** The bytes of each value that a sort looks at: enough for 4,000 characters. */
    private static final int SORT_LENGTH = 16_384;

    private static final Charset LATIN1 = Charset.forName("windows-1252");

    private final boolean mariadb;
    private final String exactCollation;
    private final int sortLength;

    MariadbDialect(Connection connection, ConnectionSettings settings, boolean owned) throws SQLException {
        super(settings, "`");
        DatabaseMetaData metadata = connection.getMetaData();
        this.mariadb = (metadata.getDatabaseProductName() + metadata.getDatabaseProductVersion()).contains("MariaDB");
        this.exactCollation = mariadb ? "utf8mb4_nopad_bin" : "utf8mb4_0900_bin";
        this.sortLength = owned
                ? SORT_LENGTH
                : Integer.parseInt(requireNonNull(Jdbc.value(connection, "SELECT @@max_sort_length")));
    }

    @Override
    void configure(Connection connection) throws SQLException {
        super.configure(connection);
        long seconds = Math.max(1, (lockTimeout.toMillis() + 999) / 1000);
        Jdbc.execute(
                connection,
                "SET SESSION time_zone = '+00:00', net_write_timeout = 3600, max_sort_length = " + SORT_LENGTH
                        + ", sort_buffer_size = GREATEST(@@sort_buffer_size, 2097152)"
                        + ", sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES', 'NO_AUTO_VALUE_ON_ZERO')"
                        + ", innodb_lock_wait_timeout = " + seconds + ", lock_wait_timeout = " + seconds);
    }

    @Override
    Fault fault(SQLException e) {
        return switch (e.getErrorCode()) {
            case 1062, 1586 -> Fault.UNIQUE;
            case 1216, 1217, 1451, 1452 -> Fault.FOREIGN_KEY;
            case 1048, 1364 -> Fault.NOT_NULL;
            case 3819, 4025 -> Fault.CHECK;
            case 1205 -> Fault.LOCK_TIMEOUT;
            case 1020, 1213 -> Fault.ABORTED;
            case 1044, 1142, 1143, 1227, 1290, 1792 -> Fault.DENIED;
            case 1265, 1292, 1366 -> Fault.VALUE;
            case 1053, 1927 -> Fault.CONNECTION;
            default -> Fault.of(e);
        };
    }

    @Override
    List<Name> tables(Handle handle, Name name) {
        return MariadbCatalog.tables(handle, name, false);
    }

    @Override
    List<Name> sequences(Handle handle, Name name) {
        return MariadbCatalog.tables(handle, name, true);
    }

    @Override
    List<Column> columns(Handle handle, Name table) {
        return MariadbCatalog.columns(handle, table, exactCollation);
    }

    @Override
    Routine routine(Handle handle, Name name, int arguments) {
        return MariadbCatalog.routine(this, handle, name, arguments);
    }

    @Override
    Object parameter(Object value) {
        return value instanceof Instant
                ? Conversions.convert(value, ValueType.DATETIME)
                : value instanceof UUID ? value.toString() : value;
    }

    @Override
    void bind(Storage storage, PreparedStatement statement, int at, @Nullable Object value) throws SQLException {
        if (value instanceof UUID) {
            statement.setString(at, value.toString());
        } else {
            super.bind(storage, statement, at, value);
        }
    }

    @Override
    @Nullable
    String misfit(Column column, Object value) {
        if (value instanceof String text) {
            return isEncodable(column, text)
                    ? null
                    : "its character set lacks a character of the text. Convert the column to utf8mb4";
        }
        if (column.storage() == Storage.FLOAT
                && Double.isFinite((Double) value)
                && BigDecimal.valueOf((Double) value).stripTrailingZeros().precision() > 6) {
            return "it gives back six digits. Round the value, or use DOUBLE for the column";
        }
        if (value instanceof Double number
                && Double.isFinite(number)
                && column.scale() != Column.ANY
                && BigDecimal.valueOf(number).stripTrailingZeros().scale() > column.scale()) {
            return "it keeps " + column.scale()
                    + " digits after the point. Round the value, or use plain DOUBLE for the column";
        }
        return value instanceof Double ? finiteMisfit(value) : yearMisfit(value, 1);
    }

    private static boolean isEncodable(Column column, String text) {
        return switch (MariadbCatalog.characterSet(column)) {
            case "utf8", "utf8mb3", "ucs2" -> text.length() == text.codePointCount(0, text.length());
            case "ascii" -> text.chars().allMatch(unit -> unit < 128);
            case "latin1" -> LATIN1.newEncoder().canEncode(text);
            default -> true;
        };
    }

    @Override
    Comparison comparison(Column column, ValueType type, boolean isKey) {
        if (column.storage() == Storage.UUID) {
            // The type orders the parts of some UUIDs from last to first.
            return new Comparison(
                    Comparison.Equality.NATIVE, id -> "CAST(CAST(" + id + " AS CHAR) AS BINARY(36))", true);
        }
        return column.storage() == Storage.FLOAT ? Comparison.INEXACT : super.comparison(column, type, isKey);
    }

    @Override
    Comparison textComparison(Column column) {
        UnaryOperator<String> key = text -> "CONVERT(" + text + " USING utf8mb4) COLLATE " + exactCollation;
        // Comparing a column with text that its character set lacks is an error.
        boolean known = MariadbCatalog.characterSet(column).matches("utf.*|ucs2|ascii|latin1");
        return known ? Comparisons.text(column, key) : new Comparison(Comparison.Equality.KEYED, key, true);
    }

    @Override
    boolean sortsWhole(Field field) {
        long size = field.column.size();
        if (field.type == ValueType.STRING || field.type == ValueType.BYTES) {
            size = Math.min(size, field.attribute.width().orElse(Column.ANY));
            return field.column.storage() == Storage.UUID || size * (field.isText() ? 4 : 1) + 4 <= sortLength;
        }
        return true;
    }

    /** MariaDB reuses a subquery's result for every outer value that the column's collation takes for equal. */
    @Override
    String beforeSubqueries() {
        return mariadb ? "SET STATEMENT optimizer_switch = 'subquery_cache=off' FOR " : "";
    }

    @Override
    String nullsLowest(boolean descending) {
        return "";
    }

    @Override
    boolean like(Sql sql, Field field, String reference, LikePattern pattern) {
        if (pattern.ignoresCase()) {
            sql.add(field.comparison.key(reference) + " REGEXP ?").value(Patterns.perlRegex(pattern));
            return pattern.elements().length <= Patterns.LONGEST_REGEX;
        }
        int[] prefix = Arrays.stream(Patterns.prefix(pattern))
                .takeWhile(character -> character > ' ' && character < 127)
                .toArray();
        if (field.comparison.equality() == Comparison.Equality.NARROWING && prefix.length > 0) {
            sql.add(reference + Patterns.LIKE + " AND ").value(Patterns.like(prefix) + "%");
        }
        sql.add(field.comparison.key(reference) + Patterns.LIKE).value(Patterns.like(pattern.elements()));
        return true;
    }

    @Override
    String page(int offset, int limit) {
        return " LIMIT " + (limit == Query.NO_LIMIT ? Long.MAX_VALUE : limit)
                + (offset == 0 ? "" : " OFFSET " + offset);
    }

    @Override
    boolean reportsBatches() {
        return false;
    }

    @Override
    boolean insertsManyRows() {
        return true;
    }

    @Override
    String overridingIdentity() {
        return "";
    }

    @Override
    boolean hasSequences() {
        return mariadb;
    }

    @Override
    Sql nextValues(String sequence, int count) {
        return new Sql().add("SELECT NEXT VALUE FOR " + sequence + " FROM seq_1_to_" + count);
    }

    @Override
    Ddl ddl() {
        return new MariadbDdl(this, exactCollation);
    }
}
