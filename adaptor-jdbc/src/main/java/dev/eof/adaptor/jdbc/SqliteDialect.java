package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.api.Qualifier;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.spi.Query;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** SQLite, where a column's type is only a preference, and one writer locks the whole file. */
final class SqliteDialect extends Dialect {
    private static final int BUSY = 5;
    private static final int LOCKED = 6;
    private static final int CONSTRAINT = 19;
    private static final Set<Integer> DENIED = Set.of(3, 8, 23);
    private static final int ONE_TRY_MILLIS = 20;

    private final boolean utf8;
    private volatile boolean wal;

    SqliteDialect(Connection connection, ConnectionSettings settings) throws SQLException {
        super(settings, "\"");
        this.utf8 = "UTF-8".equals(Jdbc.value(connection, "PRAGMA encoding"));
        this.wal = "wal".equals(Jdbc.value(connection, "PRAGMA journal_mode"));
    }

    @Override
    void prepare(Connection connection) throws SQLException {
        SqliteFunctions.register(connection);
    }

    /** A writer that spills its cache locks out every reader, the reader of the catalog too, unless there is a WAL. */
    @Override
    void configure(Connection connection) throws SQLException {
        Jdbc.execute(connection, "PRAGMA busy_timeout = " + lockTimeout.toMillis());
        Jdbc.execute(connection, "PRAGMA foreign_keys = ON");
        Jdbc.execute(connection, "PRAGMA cache_spill = " + (wal ? "ON" : "OFF"));
    }

    /** Gives a database that has no tables yet a write-ahead log, so that readers and the writer never wait for each other. */
    void startLog(Connection connection) throws SQLException {
        if (!wal && "0".equals(Jdbc.value(connection, "SELECT count(*) FROM sqlite_master"))) {
            patiently(connection, "PRAGMA journal_mode = WAL");
            wal = "wal".equals(Jdbc.value(connection, "PRAGMA journal_mode"));
        }
    }

    /** The driver's own transactions take the lock again as soon as they commit. */
    @Override
    void begin(Handle handle) throws SQLException {
        patiently(handle.getConnection(), "BEGIN IMMEDIATE");
    }

    /** Waits for the lock in short tries, because SQLite's own wait cannot be interrupted. */
    private void patiently(Connection connection, String sql) throws SQLException {
        String usual = Jdbc.value(connection, "PRAGMA busy_timeout");
        Jdbc.execute(connection, "PRAGMA busy_timeout = " + ONE_TRY_MILLIS);
        long start = System.nanoTime();
        try {
            while (true) {
                try {
                    Jdbc.execute(connection, sql);
                    return;
                } catch (SQLException e) {
                    if (fault(e) != Fault.LOCK_TIMEOUT
                            || Thread.currentThread().isInterrupted()
                            || System.nanoTime() - start > lockTimeout.toNanos()) {
                        throw e;
                    }
                    LockSupport.parkNanos(1_000_000);
                }
            }
        } finally {
            Jdbc.execute(connection, "PRAGMA busy_timeout = " + usual);
        }
    }

    @Override
    void commit(Handle handle) throws SQLException {
        Jdbc.execute(handle.getConnection(), "COMMIT");
    }

    @Override
    void rollback(Handle handle) throws SQLException {
        Jdbc.execute(handle.getConnection(), "ROLLBACK");
    }

    @Override
    boolean hasRowLocks() {
        return false;
    }

    @Override
    boolean readersBlockWriters() {
        return !wal;
    }

    @Override
    Fault fault(SQLException e) {
        int code = e.getErrorCode() & 0xFF;
        String message = String.valueOf(e.getMessage());
        if (code == CONSTRAINT) {
            return message.contains("UNIQUE constraint failed")
                    ? Fault.UNIQUE
                    : message.contains("FOREIGN KEY constraint failed")
                            ? Fault.FOREIGN_KEY
                            : message.contains("NOT NULL constraint failed") ? Fault.NOT_NULL : Fault.CHECK;
        }
        if (code == BUSY || code == LOCKED) {
            return Fault.LOCK_TIMEOUT;
        }
        return DENIED.contains(code)
                ? Fault.DENIED
                : message.contains("no such table") ? Fault.MISSING_TABLE : Fault.OTHER;
    }

    /** After an interrupt, a full disk or a failed read or write, SQLite may have rolled everything back. */
    @Override
    boolean endsTransaction(SQLException e) {
        return fault(e) == Fault.OTHER && e.getErrorCode() != 1;
    }

    /** SQLite has no schemas, so a schema becomes part of the table's name. */
    @Override
    Name localName(Name name) {
        return new Name(null, "main".equals(name.schema()) ? name.name() : name.toString());
    }

    @Override
    List<Name> tables(Handle handle, Name name) {
        return Jdbc.query(handle, "SELECT NULL, name FROM sqlite_master WHERE type IN ('table', 'view')", Jdbc::name);
    }

    @Override
    List<Column> columns(Handle handle, Name table) {
        return SqliteTypes.columns(handle, table);
    }

    @Override
    List<TableDescription> describeTables(Handle handle, Predicate<TableDescription.Name> wanted) {
        return new SqliteSurvey(this, handle).describe(wanted);
    }

    @Override
    Column adapt(Column column, ValueType type) {
        return SqliteTypes.adapt(column, type);
    }

    /** The driver's typed getters would turn any text into zero. */
    @Override
    @Nullable
    Object read(Storage storage, ResultSet row, int at) throws SQLException {
        return row.getObject(at);
    }

    @Override
    Object convert(Object value, Column column) {
        return SqliteTypes.convert(value, column);
    }

    @Override
    void bind(Storage storage, PreparedStatement statement, int at, @Nullable Object value) throws SQLException {
        statement.setObject(at, value);
    }

    @Override
    Object parameter(Object value) {
        if (value instanceof BigDecimal decimal && decimal.precision() <= Conversions.DOUBLE_DIGITS) {
            return SqliteTypes.number(decimal);
        }
        return value instanceof Temporal || value instanceof BigDecimal || value instanceof UUID
                ? SqliteTypes.text(value)
                : value;
    }

    @Override
    @Nullable
    String misfit(Column column, Object value) {
        return SqliteTypes.misfit(column, value);
    }

    @Override
    Comparison comparison(Column column, ValueType type, boolean isKey) {
        return SqliteTypes.comparison(column, type, isKey, textComparison(column));
    }

    @Override
    Comparison textComparison(Column column) {
        Comparison comparison = Comparisons.text(column, text -> text + " COLLATE BINARY");
        return new Comparison(comparison.equality(), comparison.key(), utf8);
    }

    /** However a time is spelled, it begins with a date that is at most a day from its own. */
    @Override
    void narrowRange(Sql sql, Field field, String reference, Qualifier.Operator operator, Object value) {
        if (field.comparison.equality() == Comparison.Equality.KEYED
                && value instanceof Temporal
                && !(value instanceof LocalTime)) {
            boolean upper = ComparisonWriter.isUpperBound(operator);
            LocalDate day = ((LocalDateTime) Conversions.convert(value, ValueType.DATETIME))
                    .toLocalDate()
                    .plusDays(upper ? 2 : -1);
            if (yearMisfit(day, 0) == null) {
                sql.add(reference + (upper ? " < ? AND " : " >= ? AND ")).value(day.toString());
            }
        }
    }

    @Override
    String folded(Sql sql, String text) {
        return SqliteFunctions.FOLD + "(" + text + ")";
    }

    /** GLOB ends at U+0000, so it only serves the index. */
    @Override
    boolean like(Sql sql, Field field, String reference, LikePattern pattern) {
        int[] prefix = Arrays.stream(Patterns.prefix(pattern))
                .takeWhile(character ->
                        character > 0 && character < Character.MIN_SURROGATE && "*?[".indexOf(character) < 0)
                .limit(100)
                .toArray();
        if (prefix.length > 0 && field.column.storage() == Storage.TEXT) {
            sql.add(reference + " GLOB ? AND ").value(new String(prefix, 0, prefix.length) + "*");
        }
        sql.add(SqliteFunctions.LIKE + "(" + reference + ", ?, " + (pattern.ignoresCase() ? 1 : 0) + ")")
                .value(pattern.toString());
        return true;
    }

    /** Only a subquery lets several columns use their index. */
    @Override
    void in(Sql sql, InList list) {
        boolean single = list.fields().size() == 1;
        list.addRows(sql, single ? "" : "SELECT * FROM (VALUES ", single ? "" : ")");
    }

    @Override
    int maxValues() {
        return 15_000;
    }

    @Override
    String page(int offset, int limit) {
        return " LIMIT " + (limit == Query.NO_LIMIT ? -1 : limit) + (offset == 0 ? "" : " OFFSET " + offset);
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
    boolean returnsKeys() {
        return true;
    }

    @Override
    boolean hasSequences() {
        return false;
    }

    @Override
    Routine routine(Handle handle, Name name, int arguments) {
        throw new UnsupportedByStoreException(
                "SQLite has no stored procedures, so " + name + " cannot be called. Use SQL.");
    }

    @Override
    Ddl ddl() {
        return new SqliteDdl(this);
    }
}
