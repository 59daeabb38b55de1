package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.SchemaLimits;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.Attribute;
import java.sql.SQLException;
import java.util.UUID;

/** PostgreSQL's column types and sequences. */
final class PostgresqlDdl extends Ddl {
    private static final int WIDEST_VARCHAR = 10_485_760;

    PostgresqlDdl(Quoting quoting, CatalogReader catalog) {
        super(quoting, catalog);
    }

    @Override
    protected SchemaLimits limits() {
        return new SchemaLimits(63, true, 1600);
    }

    @Override
    protected String type(Attribute attribute, TableDefinition table) {
        return switch (Conversions.typeOf(attribute)) {
            case STRING ->
                (attribute.width().orElse(StoredColumn.ANY) <= WIDEST_VARCHAR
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
    public void restartSequence(SqlSession session, String sequence, long next) throws SQLException {
        session.query(
                "SELECT setval(CAST(? AS regclass), CAST(? AS bigint), false)",
                row -> true,
                sequence,
                Long.toString(next));
    }
}
