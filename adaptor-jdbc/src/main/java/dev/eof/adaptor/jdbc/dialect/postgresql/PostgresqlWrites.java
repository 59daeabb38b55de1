package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.Sql;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Inserts rows as arrays, and draws many keys from a sequence in one query. */
final class PostgresqlWrites extends WriteSyntax {
    @Override
    public boolean insertsManyRows() {
        return true;
    }

    @Override
    public @Nullable Sql arrayRows(List<MappedColumn> columns, List<@Nullable Object[]> rows) {
        Sql sql = new Sql();
        StringJoiner arrays = new StringJoiner(", ", "SELECT * FROM unnest(", ")");
        for (int i = 0; i < columns.size(); i++) {
            StoredColumn column = columns.get(i).stored();
            if (column.kind() == ColumnKind.OTHER) {
                return null;
            }
            arrays.add(PostgresqlArrays.add(sql, PostgresqlArrays.elementType(column), rows, i));
        }
        return sql.add(arrays.toString());
    }

    /** Each array is a subquery, which hides its length. The planner would otherwise scan a large table for each batch. */
    @Override
    public @Nullable Sql updateFromArrays(
            String table, List<MappedColumn> assigned, List<MappedColumn> key, List<@Nullable Object[]> rows) {
        List<MappedColumn> columns =
                Stream.concat(assigned.stream(), key.stream()).toList();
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
            arrays.add("(SELECT " + PostgresqlArrays.add(sql, PostgresqlArrays.elementType(column.stored()), rows, i)
                    + ")");
            names.add("c" + i);
            (i < assigned.size() ? set : matching)
                    .add((i < assigned.size() ? "" : "t0.") + column.quoted() + " = given.c" + i);
        }
        return sql.add("UPDATE " + table + " t0 SET " + set + " FROM unnest(" + arrays + ") AS given(" + names
                + ") WHERE " + matching);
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
