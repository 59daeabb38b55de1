package dev.eof.adaptor.jdbc.dialect.h2;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.SchemaLimits;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.Attribute;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;

/** H2's column types and identity columns. */
final class H2Ddl extends Ddl {
    private static final String NEXT_IDENTITY = """
            SELECT IDENTITY_BASE FROM INFORMATION_SCHEMA.COLUMNS
            WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND COLUMN_NAME = ?""";

    H2Ddl(Quoting quoting, CatalogReader catalog) {
        super(quoting, catalog);
    }

    @Override
    protected SchemaLimits limits() {
        return new SchemaLimits(256, false, 16_384);
    }

    @Override
    protected String type(Attribute attribute, TableDefinition table) {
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

    /** H2's identity columns take no notice of keys that an insert gave. */
    @Override
    public void advanceIdentity(SqlSession session, QualifiedName table, MappedColumn key, long next)
            throws SQLException {
        List<Long> current = session.query(
                NEXT_IDENTITY,
                row -> row.getLong("IDENTITY_BASE"),
                table.schema(),
                table.name(),
                key.stored().name());
        if (current.get(0) < next) {
            restartIdentity(session, table, key, next);
        }
    }
}
