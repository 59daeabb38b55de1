package dev.eof.adaptor.jdbc.write;

import dev.eof.access.adaptor.TableEffect;
import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.internal.BatchReader;
import dev.eof.api.internal.Batches;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.value.Tuple;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** An update or a delete of rows that still hold the expected values. */
public final class UpdateOrDelete {
    private static final int FEWEST_JOINED_ROWS = 16;

    private final SqlDatabase database;
    private final Write write;
    private final List<MappedColumn> assigned;
    private final List<MappedColumn> compared;

    /** For each compared column, whether some row expects null there. */
    private final boolean[] expectsNull;

    public UpdateOrDelete(SqlDatabase database, Write write) {
        this.database = database;
        this.write = write;
        this.assigned = database.catalog().columns(write.table(), write.columns());
        this.compared = database.catalog().columns(write.table(), write.compared());
        this.expectsNull = new boolean[compared.size()];
        for (Write.Row row : write.rows()) {
            for (int i = 0; i < expectsNull.length; i++) {
                expectsNull[i] |= row.expected()[i] == null;
            }
        }
    }

    public String text() {
        String table = database.catalog().table(write.table()).quoted();
        List<String> tests = new ArrayList<>();
        for (int i = 0; i < compared.size(); i++) {
            MappedColumn column = compared.get(i);
            String equal = matchesLoosely(column)
                    ? column.quoted() + " = ?"
                    : column.equalTo(column.isSpelledByTarget() ? table + "." : "", "?");
            tests.add(expectsNull[i] ? "(" + equal + " OR " + column.isNull("") + " AND 1 = ?)" : equal);
        }
        String where = " WHERE " + conjunction(tests);
        if (write.kind() == Write.Kind.DELETE) {
            return "DELETE FROM " + table + where;
        }
        StringJoiner set = new StringJoiner(", ")
                .setEmptyValue(
                        compared.get(0).quoted() + " = " + compared.get(0).quoted());
        assigned.forEach(column -> set.add(column.quoted() + " = " + column.parameter()));
        return "UPDATE " + table + " SET " + set + where;
    }

    private static String conjunction(List<String> tests) {
        return tests.size() <= Sql.LONGEST_CHAIN
                ? String.join(" AND ", tests)
                : conjunction(Batches.of(tests, Sql.LONGEST_CHAIN).stream()
                        .map(some -> "(" + conjunction(some) + ")")
                        .toList());
    }

    /** Returns how many rows still held the expected values. */
    public int run(SqlSession session) throws SQLException {
        List<@Nullable Object[]> values = Insert.columnValues(assigned, write);
        Sql joined = asJoin(values);
        if (joined != null) {
            try (JdbcStatement statement = session.prepare(joined.text())) {
                joined.bind(statement.parameters());
                return database.watchLocking(statement, statement::executeUpdate);
            }
        }
        try (JdbcStatement statement = session.prepare(text())) {
            return batch(session, statement, values).count();
        }
    }

    /** One statement for a long update, if the database has one and the order of the rows cannot matter. Otherwise null. */
    private @Nullable Sql asJoin(List<@Nullable Object[]> values) {
        Table table = write.table();
        int keyLength = table.primaryKey().size();
        if (values.size() < FEWEST_JOINED_ROWS
                || assigned.isEmpty()
                || !write.compared()
                        .subList(0, Math.min(keyLength, compared.size()))
                        .equals(table.primaryKey())
                || !Set.of(TableEffect.FILLS_DEFAULTS)
                        .containsAll(database.catalog().effects(table))
                || table.uniqueKeys().stream().flatMap(List::stream).anyMatch(write.columns()::contains)
                || compared.stream().anyMatch(column -> !column.equalTo("", "?").equals(column.quoted() + " = ?"))) {
            return null;
        }
        List<@Nullable Object[]> rows = new ArrayList<>(values.size());
        Set<Tuple> keys = new HashSet<>();
        for (int i = 0; i < values.size(); i++) {
            @Nullable Object[] expected = write.rows().get(i).expected();
            @Nullable Object[] row = Arrays.copyOf(values.get(i), assigned.size() + expected.length);
            for (int k = 0; k < expected.length; k++) {
                Object value = expected[k];
                row[assigned.size() + k] =
                        value == null ? null : compared.get(k).toColumnValueOrNull(value);
                if (value != null && row[assigned.size() + k] == null) {
                    // In an array, what the column cannot hold would pass for an expected null.
                    return null;
                }
            }
            rows.add(row);
            keys.add(Tuple.of(Arrays.copyOf(expected, keyLength)));
        }
        return keys.size() < rows.size() || BatchReader.weightOf(rows) > BatchReader.MOST_WEIGHT
                ? null
                : database.dialect()
                        .writes()
                        .updateFromArrays(
                                database.catalog().table(table).quoted(), assigned, compared, keyLength, rows);
    }

    /** Returns some columns of the rows that still held the expected values, as they are after the update. */
    public List<@Nullable Object[]> runReturning(SqlSession session, List<Attribute> attributes) throws SQLException {
        List<MappedColumn> returned = database.catalog().columns(write.table(), attributes);
        List<@Nullable Object[]> values = Insert.columnValues(assigned, write);
        WriteSyntax.Returning way = database.dialect().writes().returning();
        try (JdbcStatement statement = StatementBatch.prepareReturning(session, way, text(), returned)) {
            return batch(session, statement, values).returning(way, returned);
        }
    }

    private StatementBatch batch(SqlSession session, JdbcStatement statement, List<@Nullable Object[]> values) {
        return new StatementBatch(database, session, statement, values.size(), row -> {
            Insert.bind(assigned, statement.parameters(), 0, values.get(row));
            bindExpected(statement.parameters(), write.rows().get(row).expected());
        });
    }

    /** All that such a column takes for equal is shown as one value, so the write need not look at its target. */
    private static boolean matchesLoosely(MappedColumn column) {
        return column.isSpelledByTarget() && column.comparison().equality() == ComparisonRule.Equality.NARROWING;
    }

    private void bindExpected(PreparedStatement statement, @Nullable Object[] expected) throws SQLException {
        int at = assigned.size();
        for (int i = 0; i < expected.length; i++) {
            MappedColumn column = compared.get(i);
            Object value = expected[i];
            // What the column cannot hold is bound as null, which equals nothing.
            Object stored = value == null ? null : column.toColumnValueOrNull(value);
            for (int use = 0; use < (matchesLoosely(column) ? 1 : column.operands()); use++) {
                column.bind(statement, ++at, stored);
            }
            if (expectsNull[i]) {
                statement.setInt(++at, value == null ? 1 : 0);
            }
        }
    }
}
