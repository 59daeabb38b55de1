package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import java.util.Map;

/** Standard schemas, within the widths that the driver reports. */
final class StandardDdl extends Ddl {
    private final Map<Integer, Long> widths;

    StandardDdl(Quoting quoting, CatalogReader catalog, Map<Integer, Long> widths) {
        super(quoting, catalog);
        this.widths = widths;
    }

    @Override
    protected int widest(int jdbcType) {
        return (int) Math.min(WIDEST, widths.getOrDefault(jdbcType, Long.MAX_VALUE));
    }

    /** The standard leaves the type of a sequence to the database, which may choose 32 bits. */
    @Override
    public String createSequence(QualifiedName name) {
        return "CREATE SEQUENCE " + quoting().quote(name) + " AS BIGINT START WITH 1";
    }
}
