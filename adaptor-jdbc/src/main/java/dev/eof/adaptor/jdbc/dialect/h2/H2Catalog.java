package dev.eof.adaptor.jdbc.dialect.h2;

import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.StandardCatalog;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;

/** Adds to JDBC's metadata what only H2's information schema says. */
final class H2Catalog extends StandardCatalog {
    private static final String LOOSE = """
            SELECT COLUMN_NAME FROM INFORMATION_SCHEMA.COLUMNS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ?
              AND (COLLATION_NAME <> 'OFF' OR UPPER(DATA_TYPE) LIKE '%IGNORECASE%')""";

    H2Catalog(Quoting quoting, TypeMapping types) {
        super(quoting, types);
    }

    /** The driver reports a scale for {@code DECFLOAT}, which keeps any. */
    @Override
    public List<StoredColumn> columns(SqlSession session, QualifiedName table) throws SQLException {
        return super.columns(session, table).stream()
                .map(column -> column.typeName().equals("decfloat") ? column.withScale(StoredColumn.ANY) : column)
                .toList();
    }

    @Override
    protected Set<String> looselyCollated(SqlSession session, QualifiedName table) throws SQLException {
        return Set.copyOf(session.query(LOOSE, row -> row.getString("COLUMN_NAME"), table.schema(), table.name()));
    }
}
