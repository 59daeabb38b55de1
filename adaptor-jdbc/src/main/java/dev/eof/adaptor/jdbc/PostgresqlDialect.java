package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.Values;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** PostgreSQL. Lists of keys and inserted rows travel as arrays, so one statement serves any number of them. */
final class PostgresqlDialect extends Dialect {
    private final boolean unicode;

    PostgresqlDialect(Connection connection, ConnectionSettings settings) throws SQLException {
        super(settings, "\"");
        this.unicode = "UTF8".equals(Jdbc.value(connection, "SHOW server_encoding"));
    }

    @Override
    void configure(Connection connection) throws SQLException {
        Jdbc.execute(
                connection,
                "SET default_transaction_isolation = 'read committed'; SET lock_timeout = "
                        + Math.max(1, lockTimeout.toMillis()));
    }

    @Override
    void checkDeferredConstraints(Connection connection) throws SQLException {
        Jdbc.execute(connection, "SET CONSTRAINTS ALL IMMEDIATE");
    }

    @Override
    boolean streamsInTransaction() {
        return true;
    }

    @Override
    boolean endsTransaction(SQLException e) {
        return true;
    }

    @Override
    List<Name> tables(Handle handle, Name name) {
        return PostgresqlCatalog.relations(handle, name, "rpvmf");
    }

    @Override
    List<Name> sequences(Handle handle, Name name) {
        return PostgresqlCatalog.relations(handle, name, "S");
    }

    @Override
    List<Name> partitions(Handle handle) {
        return Jdbc.query(
                handle,
                "SELECT nspname, relname FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace WHERE relispartition",
                Jdbc::name);
    }

    @Override
    List<Column> columns(Handle handle, Name table) {
        return PostgresqlCatalog.columns(handle, quote(table));
    }

    @Override
    Routine routine(Handle handle, Name name, int arguments) {
        return PostgresqlCatalog.routine(this, handle, name, arguments);
    }

    /** Text without a type takes that of the column. */
    @Override
    void bind(Storage storage, PreparedStatement statement, int at, @Nullable Object value) throws SQLException {
        if (storage == Storage.OTHER) {
            statement.setObject(at, value, Types.OTHER);
        } else {
            super.bind(storage, statement, at, value);
        }
    }

    @Override
    @Nullable
    String misfit(Column column, Object value) {
        if (value instanceof String text) {
            return text.indexOf(0) >= 0
                    ? "PostgreSQL has no U+0000 in text. Remove it, or store the text as bytes"
                    : null;
        }
        return yearMisfit(value, 1);
    }

    @Override
    Comparison textComparison(Column column) {
        Comparison comparison = Comparisons.text(
                column,
                text -> (column.storage() == Storage.TEXT ? text : "CAST(" + text + " AS text)") + " COLLATE \"C\"");
        if (column.typeName().equals("citext")) {
            return new Comparison(Comparison.Equality.NARROWING, comparison.key(), unicode);
        }
        return new Comparison(comparison.equality(), comparison.key(), unicode);
    }

    @Override
    boolean like(Sql sql, Field field, String reference, LikePattern pattern) {
        if (Patterns.count(pattern, 0) > 0) {
            sql.add("1 = 0");
        } else if (pattern.ignoresCase()) {
            sql.add(field.comparison.key(reference) + " ~ ?").value(Patterns.postgresqlRegex(pattern));
            return unicode && pattern.elements().length <= Patterns.LONGEST_REGEX;
        } else {
            boolean plain =
                    field.column.storage() == Storage.TEXT && field.column.collation() != Column.Collation.LOOSE;
            sql.add((plain ? reference : field.comparison.key(reference)) + Patterns.LIKE)
                    .value(Patterns.like(pattern.elements()));
        }
        return unicode;
    }

    /** No locale folds case as Java does, so text beyond ASCII goes through a table. */
    @Override
    String folded(Sql sql, String text) {
        sql.value(Folding.FROM).value(Folding.TO);
        return "CASE WHEN octet_length(" + text + ") = length(" + text + ") THEN lower(" + text + ") ELSE translate("
                + text + ", ?, ?) END";
    }

    @Override
    void in(Sql sql, InList list) {
        List<Field> fields = list.fields();
        if (fields.stream().anyMatch(field -> field.column.storage() == Storage.OTHER) && !list.exact()) {
            super.in(sql, list);
            return;
        }
        List<String> arrays = new ArrayList<>();
        for (int i = 0; i < fields.size(); i++) {
            boolean keyed = !list.wrap(i, "").isEmpty();
            arrays.add(PostgresqlArrays.add(
                    sql, keyed ? "text" : PostgresqlArrays.elementType(fields.get(i).column), list.keys(), i));
        }
        sql.add(list.left())
                .add(
                        fields.size() == 1
                                ? " = ANY(" + arrays.get(0) + ")"
                                : " IN (SELECT * FROM unnest(" + String.join(", ", arrays) + "))");
    }

    @Override
    boolean insertsManyRows() {
        return true;
    }

    @Override
    @Nullable
    Sql arrayRows(List<Field> fields, List<@Nullable Object[]> rows) {
        Sql sql = new Sql();
        StringJoiner arrays = new StringJoiner(", ", "SELECT * FROM unnest(", ")");
        for (int i = 0; i < fields.size(); i++) {
            Column column = fields.get(i).column;
            if (column.storage() == Storage.OTHER) {
                return null;
            }
            arrays.add(PostgresqlArrays.add(sql, PostgresqlArrays.elementType(column), rows, i));
        }
        return sql.add(arrays.toString());
    }

    @Override
    Sql nextValues(String sequence, int count) {
        return new Sql()
                .add("SELECT nextval(CAST(? AS regclass)) FROM generate_series(1, ?)")
                .value(sequence)
                .value(Storage.WHOLE::bind, count);
    }

    @Override
    Ddl ddl() {
        return new Ddl(this) {
            @Override
            String type(Attribute attribute, TableDefinition table) {
                return switch (Conversions.typeOf(attribute)) {
                    case STRING ->
                        (attribute.width().orElse(Column.ANY) <= 10_485_760
                                        ? sized("VARCHAR", attribute.width())
                                        : "TEXT")
                                + " COLLATE \"C\"";
                    case OBJECT_ID -> "VARCHAR(24) COLLATE \"C\"";
                    case DECIMAL -> attribute.precision().isPresent() ? super.type(attribute, table) : "NUMERIC";
                    case INSTANT -> super.type(attribute, table) + " WITH TIME ZONE";
                    case UUID -> "UUID";
                    case BYTES -> "BYTEA";
                    default -> super.type(attribute, table);
                };
            }

            @Override
            void restart(Handle handle, String sequence, long next) {
                Jdbc.query(
                        handle,
                        "SELECT setval(CAST(? AS regclass), CAST(? AS bigint), false)",
                        row -> true,
                        sequence,
                        Long.toString(next));
            }
        };
    }

    /** Every character that has another one standing for all its cases, and those others. */
    private static final class Folding {
        static final String FROM = IntStream.range(0, 0x20000)
                .mapToObj(Character::toString)
                .filter(character -> !character.equals(Values.foldCase(character)))
                .collect(Collectors.joining());
        static final String TO = String.valueOf(Values.foldCase(FROM));
    }
}
