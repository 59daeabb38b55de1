package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.api.Qualifier;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.spi.Query;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.function.Predicate;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** What differs between databases. The defaults are standard SQL and JDBC. Thread-safe. */
abstract class Dialect {
    private static final int LAST_YEAR = 9999;

    final Duration lockTimeout;
    final Duration queryTimeout;
    private final String quote;

    Dialect(ConnectionSettings settings, String quote) {
        this.lockTimeout = settings.lockTimeout();
        this.queryTimeout = settings.queryTimeout();
        this.quote = quote;
    }

    final String quote(String name) {
        return quote + name.replace(quote, quote + quote) + quote;
    }

    final String quote(Name name) {
        return name.schema() == null ? quote(name.name()) : quote(name.schema()) + "." + quote(name.name());
    }

    // Sessions and transactions

    /** Gives a connection what every statement relies on, whoever owns it. */
    void prepare(Connection connection) throws SQLException {}

    /** Sets up a session of the adaptor's own. */
    void configure(Connection connection) throws SQLException {
        connection.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
    }

    void begin(Handle handle) throws SQLException {
        handle.begin();
    }

    void checkDeferredConstraints(Connection connection) throws SQLException {}

    void commit(Handle handle) throws SQLException {
        handle.commit();
    }

    void rollback(Handle handle) throws SQLException {
        handle.rollback();
    }

    boolean hasRowLocks() {
        return true;
    }

    /** Whether the database itself ends a wait at the lock timeout. */
    boolean limitsLockWaits() {
        return true;
    }

    /** Whether a call failed after this long because its thread was interrupted, and the driver cleared the flag. */
    boolean hidesInterrupt(SQLException e, Duration waited) {
        return false;
    }

    /** Whether the driver streams only inside a transaction. */
    boolean streamsInTransaction() {
        return false;
    }

    /** Whether an open cursor keeps other connections from committing. */
    boolean readersBlockWriters() {
        return false;
    }

    Fault fault(SQLException e) {
        return Fault.of(e);
    }

    /** Whether a statement's failure has undone the whole transaction, which a commit might not report. */
    boolean endsTransaction(SQLException e) {
        return fault(e) == Fault.ABORTED || fault(e) == Fault.CONNECTION;
    }

    /** What must precede a query that has correlated subqueries. */
    String beforeSubqueries() {
        return "";
    }

    // The catalog

    /** What a model's name is in this database. */
    Name localName(Name name) {
        return name;
    }

    /** At least the tables and views whose names equal this one but for case. */
    List<Name> tables(Handle handle, Name name) throws SQLException {
        return StandardCatalog.tables(handle.getConnection(), name);
    }

    /** The same for sequences. */
    List<Name> sequences(Handle handle, Name name) throws SQLException {
        return StandardCatalog.sequences(handle, name);
    }

    abstract List<Column> columns(Handle handle, Name table) throws SQLException;

    /** The tables that only hold a part of another's rows. */
    List<Name> partitions(Handle handle) {
        return List.of();
    }

    List<TableDescription> describeTables(Handle handle, Predicate<TableDescription.Name> wanted) throws SQLException {
        return new Survey(this, handle).describe(wanted);
    }

    /** How a column treats values of a type. */
    Column adapt(Column column, ValueType type) {
        return column;
    }

    // Values

    @Nullable
    Object read(Storage storage, ResultSet row, int at) throws SQLException {
        return storage.read(row, at);
    }

    /** A value in the type of a column that has another type than its attribute. */
    Object convert(Object value, Column column) {
        return Conversions.convert(value, column.storage().type);
    }

    void bind(Storage storage, PreparedStatement statement, int at, @Nullable Object value) throws SQLException {
        if (value == null) {
            statement.setNull(at, storage.jdbcType());
        } else {
            storage.bind(statement, at, value);
        }
    }

    /** A parameter of a command, for which no column is known, as the driver takes it. */
    Object parameter(Object value) {
        return value instanceof Instant instant ? instant.atOffset(ZoneOffset.UTC) : value;
    }

    /** As {@link Column#misfit}, for the limits of the database as a whole. */
    abstract @Nullable String misfit(Column column, Object value);

    static @Nullable String yearMisfit(Object value, int firstYear) {
        int year = firstYear;
        if (value instanceof Instant instant) {
            boolean near = Math.abs(instant.getEpochSecond()) < 1L << 40;
            year = near ? instant.atOffset(ZoneOffset.UTC).getYear() : Integer.MAX_VALUE;
        } else if (value instanceof LocalDate || value instanceof LocalDateTime) {
            year = ((Temporal) value).get(ChronoField.YEAR);
        }
        return year < firstYear || year > LAST_YEAR
                ? "only the years " + firstYear + " to " + LAST_YEAR + " are supported. Use null for an open end"
                : null;
    }

    static @Nullable String finiteMisfit(Object value) {
        return value instanceof Double number && !Double.isFinite(number)
                ? "it has no NaN or infinity. Use null instead"
                : null;
    }

    // Queries

    Comparison comparison(Column column, ValueType type, boolean isKey) {
        return Comparisons.of(column, type, this::textComparison);
    }

    abstract Comparison textComparison(Column column);

    /** Whether the column's own order agrees with code points, at least about this one value. */
    boolean ordersNatively(Field field, Object value) {
        return field.keepsStoreOrder();
    }

    /** Adds a condition that every row in a range meets, and that an index can serve, followed by AND. */
    void narrowRange(Sql sql, Field field, String reference, Qualifier.Operator operator, Object value) {}

    /** Whether a sort looks at the whole of each value. */
    boolean sortsWhole(Field field) {
        return true;
    }

    /** An expression that sorts like {@link Values#foldCase}, whose parameters it adds; null if there is none. */
    @Nullable
    String folded(Sql sql, String text) {
        return null;
    }

    /** What makes nulls the lowest values in a sort. */
    String nullsLowest(boolean descending) {
        return descending ? " NULLS LAST" : " NULLS FIRST";
    }

    /** Adds an exact match of a pattern, or returns false. */
    abstract boolean like(Sql sql, Field field, String reference, LikePattern pattern);

    /** Adds a test that the expressions together equal one of the keys, whose values go through the same wrappers. */
    void in(Sql sql, InList list) {
        list.addRows(sql, "", "");
    }

    /** The most values that the lists of one query may have. */
    int maxValues() {
        return 30_000;
    }

    String page(int offset, int limit) {
        return (offset == 0 ? "" : " OFFSET " + offset + " ROWS")
                + (limit == Query.NO_LIMIT ? "" : " FETCH FIRST " + limit + " ROWS ONLY");
    }

    /** Whether {@code FOR UPDATE} holds its locks until the transaction ends. */
    boolean locksBySelect() {
        return true;
    }

    // Writes

    /** Whether the driver always reports the count and the new key of each row in a batch. */
    boolean reportsBatches() {
        return true;
    }

    /** Whether one statement with many rows is faster than a batch. */
    boolean insertsManyRows() {
        return false;
    }

    /** The source of an insert that takes each column as one array; null if these columns have none. */
    @Nullable
    Sql arrayRows(List<Field> fields, List<@Nullable Object[]> rows) {
        return null;
    }

    /** What lets an insert give its own value to an identity column. */
    String overridingIdentity() {
        return " OVERRIDING SYSTEM VALUE";
    }

    /** Whether new keys come from {@code RETURNING}, one row at a time, and not from the driver. */
    boolean returnsKeys() {
        return false;
    }

    boolean hasSequences() {
        return true;
    }

    /** A query for new keys, at least one and at most so many. */
    Sql nextValues(String sequence, int count) {
        return new Sql().add("VALUES (NEXT VALUE FOR " + sequence + ")");
    }

    // Commands and schemas

    /** How to call a stored routine with so many arguments. */
    Routine routine(Handle handle, Name name, int arguments) throws SQLException {
        return Routine.describedByDriver(this, handle.getConnection(), name, arguments);
    }

    abstract Ddl ddl();
}
