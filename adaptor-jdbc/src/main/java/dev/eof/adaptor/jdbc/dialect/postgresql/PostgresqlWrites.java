package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.RowCopy;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes rows as arrays or by a copy, and draws many keys from a sequence in one query. */
final class PostgresqlWrites extends WriteSyntax {
    @Override
    public boolean insertsManyRows() {
        return true;
    }

    @Override
    public @Nullable Sql arrayRows(List<MappedColumn> columns, List<@Nullable Object[]> rows) {
        Sql sql = new Sql();
        StringJoiner arrays = new StringJoiner("), unnest(", "SELECT unnest(", ")");
        for (int i = 0; i < columns.size(); i++) {
            StoredColumn column = columns.get(i).stored();
            if (column.kind() == ColumnKind.OTHER) {
                return null;
            }
            arrays.add(PostgresqlArrays.add(sql, PostgresqlArrays.elementType(column), rows, i));
        }
        return sql.add(arrays.toString());
    }

    /**
     * The planner is left one way, which is to look up each key in turn, and so locks the rows in their order. For that,
     * each array is a subquery, which hides its length, and no test is an equality by which it could join otherwise.
     */
    @Override
    public @Nullable Sql updateFromArrays(
            String table,
            List<MappedColumn> assigned,
            List<MappedColumn> compared,
            int keyLength,
            List<@Nullable Object[]> rows) {
        List<MappedColumn> columns =
                Stream.concat(assigned.stream(), compared.stream()).toList();
        Sql sql = new Sql();
        StringJoiner arrays = new StringJoiner(", ");
        StringJoiner names = new StringJoiner(", ");
        StringJoiner set = new StringJoiner(", ");
        StringJoiner matching = new StringJoiner(" AND ");
        for (int i = 0; i < columns.size(); i++) {
            MappedColumn column = columns.get(i);
            if (column.stored().kind() == ColumnKind.OTHER
                    || !column.parameter().equals("?")) {
                return null;
            }
            arrays.add("unnest((SELECT "
                    + PostgresqlArrays.add(sql, PostgresqlArrays.elementType(column.stored()), rows, i) + "))");
            names.add("c" + i);
            if (i < assigned.size()) {
                set.add(column.quoted() + " = given.c" + i);
            } else if (i < assigned.size() + keyLength) {
                matching.add("t0." + column.quoted() + " = ANY(ARRAY[given.c" + i + "])");
            } else {
                matching.add("t0." + column.quoted() + " IS NOT DISTINCT FROM given.c" + i);
            }
        }
        return sql.add("UPDATE " + table + " t0 SET " + set + " FROM (SELECT " + arrays + ") AS given(" + names
                + ") WHERE " + matching);
    }

    @Override
    public @Nullable RowCopy copyInto(SqlSession session, String table, List<MappedColumn> columns)
            throws SQLException {
        return PostgresqlCopy.into(session, table, columns);
    }

    @Override
    public Sql nextValues(String sequence, int count) {
        return new Sql()
                .add("SELECT nextval(CAST(? AS regclass)) FROM generate_series(1, ?)")
                .value(sequence)
                .value(ColumnKind.WHOLE::bind, count);
    }

    @Override
    public Returning returning() {
        return Returning.BY_CLAUSE_AND_DRIVER;
    }

    @Override
    public boolean returnsRows(Write write) {
        return true;
    }
}
