package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.Attribute;
import java.sql.SQLException;
import java.sql.Types;

/** Standard schemas, within the types and widths that the driver reports. */
final class StandardDdl extends Ddl {
    private static final int USUAL_DIGITS = 38;

    /** A {@code TIME} that takes no precision keeps whole seconds. */
    private static final String TIME_AS_TEXT = "VARCHAR(" + "00:00:00.000000000".length() + ")";

    private final ListedTypes listed;
    private final Features features;

    StandardDdl(Quoting quoting, CatalogReader catalog, ListedTypes listed, Features features) {
        super(quoting, catalog);
        this.listed = listed;
        this.features = features;
    }

    @Override
    protected String type(Attribute attribute, TableDefinition table) {
        return switch (Conversions.typeOf(attribute)) {
            case STRING -> text(attribute, table);
            case BYTES ->
                listed.sized(Types.VARBINARY, "VARBINARY", attribute.width().orElse(widest(Types.VARBINARY)));
            case DECIMAL -> {
                int digits = listed.widest(Types.DECIMAL, attribute.precision().orElse(USUAL_DIGITS));
                yield "DECIMAL(" + digits + ", "
                        + Math.min(digits, attribute.scale().orElse(10)) + ")";
            }
            case TIME ->
                features.timePrecision()
                        ? super.type(attribute, table)
                        : fraction(attribute) == 0 ? "TIME" : TIME_AS_TEXT;
            case DATETIME, INSTANT -> features.timePrecision() ? super.type(attribute, table) : "TIMESTAMP";
            default -> super.type(attribute, table);
        };
    }

    /** Text that may outgrow a {@code VARCHAR} is a large object, unless an index needs it. */
    private String text(Attribute attribute, TableDefinition table) {
        int widest = widest(Types.VARCHAR);
        return features.searchesClobs() && attribute.width().orElse(WIDEST) > widest && !isIndexed(attribute, table)
                ? "CLOB"
                : "VARCHAR(" + Math.min(utf16Width(attribute).orElse(WIDEST), widest) + ")";
    }

    /** Text leaves room for the full stop that a comparison puts after it. */
    @Override
    protected int widest(int jdbcType) {
        return jdbcType == Types.VARCHAR ? listed.widest(jdbcType, WIDEST + 1) - 1 : listed.widest(jdbcType, WIDEST);
    }

    /** The standard leaves the type of a sequence to the database, which may choose 32 bits. */
    @Override
    public String createSequence(QualifiedName name) {
        return "CREATE SEQUENCE " + quoting().quote(name) + " AS BIGINT START WITH 1";
    }

    /** An identity is moved only where its position is known, because moving it back would use keys again. */
    @Override
    public void advanceIdentity(SqlSession session, QualifiedName table, MappedColumn key, long next)
            throws SQLException {
        if (features.peeksAtIdentity()
                && session.query(Features.NEXT_IDENTITY, row -> row.getLong(1), table.schema(), table.name())
                                .get(0)
                        < next) {
            restartIdentity(session, table, key, next);
        }
    }
}
