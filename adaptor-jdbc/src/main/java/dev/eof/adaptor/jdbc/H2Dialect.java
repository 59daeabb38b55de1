package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.ValueType;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** H2, which orders text by UTF-16 unit and counts widths in them. */
final class H2Dialect extends Dialect {
    private static final int CONCURRENT_UPDATE = 90_131;
    private static final Set<Integer> DENIED = Set.of(90_040, 90_096, 90_097);
    private static final Set<Integer> DISCONNECTED = Set.of(90_067, 90_098, 90_121);

    private static final long CLOCK_SLACK_MILLIS = 50;

    private volatile boolean knowsLockTimeout;

    H2Dialect(ConnectionSettings settings) {
        super(settings, "\"");
    }

    @Override
    void configure(Connection connection) throws SQLException {
        super.configure(connection);
        Jdbc.execute(connection, "SET LOCK_TIMEOUT " + Math.max(1, lockTimeout.toMillis()));
        Jdbc.execute(connection, "SET LAZY_QUERY_EXECUTION TRUE");
        knowsLockTimeout = true;
    }

    /** H2 reports an interrupted wait for a row as a timeout, which only its earliness tells from a real one. */
    @Override
    boolean hidesInterrupt(SQLException e, Duration waited) {
        return knowsLockTimeout
                && fault(e) == Fault.LOCK_TIMEOUT
                && waited.plusMillis(CLOCK_SLACK_MILLIS).compareTo(lockTimeout) < 0;
    }

    @Override
    Fault fault(SQLException e) {
        if (e.getErrorCode() == CONCURRENT_UPDATE) {
            return Fault.LOCK_TIMEOUT;
        }
        return DENIED.contains(e.getErrorCode())
                ? Fault.DENIED
                : DISCONNECTED.contains(e.getErrorCode()) ? Fault.CONNECTION : Fault.of(e);
    }

    @Override
    List<Column> columns(Handle handle, Name table) throws SQLException {
        Set<String> collated = Set.copyOf(Jdbc.query(
                handle,
                "SELECT COLUMN_NAME FROM INFORMATION_SCHEMA.COLUMNS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND COLLATION_NAME <> 'OFF'",
                row -> row.getString(1),
                table.schema(),
                table.name()));
        return StandardCatalog.columns(
                handle.getConnection(),
                table,
                (name, type) -> collated.contains(name) || type.contains("ignorecase")
                        ? Column.Collation.LOOSE
                        : Column.Collation.EXACT);
    }

    @Override
    @Nullable
    String misfit(Column column, Object value) {
        if (value instanceof String text) {
            return text.length() > column.size() ? column.tooLong() : null;
        }
        return value instanceof Instant ? yearMisfit(value, 0) : null;
    }

    /** Plain text would become a JSON string. */
    @Override
    Column adapt(Column column, ValueType type) {
        return column.typeName().equals("json") ? column.as(Storage.BYTES, Column.ANY) : column;
    }

    @Override
    Comparison textComparison(Column column) {
        return Comparisons.text(column, text -> "STRINGTOUTF8(" + Comparisons.unpadded(column, text) + ")");
    }

    /** The two orders differ only where both texts have a unit from U+D800 up. */
    @Override
    boolean ordersNatively(Field field, Object value) {
        return super.ordersNatively(field, value)
                || (field.isText()
                        && isPlain(field.column)
                        && ((String) value).chars().allMatch(unit -> unit < Character.MIN_SURROGATE));
    }

    private static boolean isPlain(Column column) {
        return column.storage() == Storage.TEXT && column.collation() != Column.Collation.LOOSE;
    }

    /** H2's own {@code _} takes half of an emoji, and its {@code %} backtracks. */
    @Override
    boolean like(Sql sql, Field field, String reference, LikePattern pattern) {
        if (isPlain(field.column)
                && !pattern.ignoresCase()
                && Patterns.count(pattern, LikePattern.ANY_ONE) == 0
                && Patterns.count(pattern, LikePattern.ANY_RUN) <= 2) {
            sql.add(reference + Patterns.LIKE).value(Patterns.like(pattern.elements()));
            return true;
        }
        int[] prefix = Patterns.prefix(pattern);
        if (isPlain(field.column) && prefix.length > 0) {
            sql.add(reference + Patterns.LIKE + " AND ").value(Patterns.like(prefix) + "%");
        }
        sql.add("REGEXP_LIKE(" + Comparisons.unpadded(field.column, reference) + ", ?)")
                .value(Patterns.perlRegex(pattern));
        return pattern.elements().length <= Patterns.LONGEST_REGEX;
    }

    /** H2 tests each row that it finds against the whole of a list of parameters, so several short lists are faster. */
    @Override
    int maxValues() {
        return 400;
    }

    @Override
    Sql nextValues(String sequence, int count) {
        return new Sql().add("SELECT NEXT VALUE FOR " + sequence + " FROM SYSTEM_RANGE(1, " + count + ")");
    }

    @Override
    Ddl ddl() {
        return new Ddl(this) {
            @Override
            String type(Attribute attribute, TableDefinition table) {
                int digits = attribute.precision().orElse(9);
                return switch (Conversions.typeOf(attribute)) {
                    case STRING -> sized("VARCHAR", utf16Width(attribute));
                    case DECIMAL -> attribute.precision().isPresent() ? super.type(attribute, table) : "DECFLOAT";
                    case TIME -> "TIME(" + digits + ")";
                    case DATETIME -> "TIMESTAMP(" + digits + ")";
                    case INSTANT -> "TIMESTAMP(" + digits + ") WITH TIME ZONE";
                    case UUID -> "UUID";
                    case BYTES -> sized("VARBINARY", attribute.width());
                    default -> super.type(attribute, table);
                };
            }

            @Override
            void advanceIdentity(Handle handle, StoredTable table, Field key, long next) throws SQLException {
                List<Long> current = Jdbc.query(
                        handle,
                        "SELECT IDENTITY_BASE FROM INFORMATION_SCHEMA.COLUMNS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND COLUMN_NAME = ?",
                        row -> row.getLong(1),
                        table.name.schema(),
                        table.name.name(),
                        key.column.name());
                if (current.get(0) < next) {
                    Jdbc.execute(
                            handle.getConnection(),
                            "ALTER TABLE " + table.quoted + " ALTER COLUMN " + key.quoted + " RESTART WITH " + next);
                }
            }
        };
    }
}
