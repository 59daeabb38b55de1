package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.Sql;
import java.util.List;
import java.util.StringJoiner;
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
