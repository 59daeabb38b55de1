package dev.eof.adaptor.jdbc.dialect.h2;

import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.MigrationParts;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.api.model.ConnectionSettings;

/** H2, which orders text by UTF-16 unit and counts widths in those units. */
final class H2Dialect extends Dialect {
    H2Dialect(Quoting quoting, ConnectionSettings settings, boolean hasFile) {
        super(quoting, new H2Rules(settings, hasFile));
    }

    @Override
    public CatalogReader catalog() {
        return new H2Catalog(quoting(), types());
    }

    @Override
    public TypeMapping types() {
        return new H2Types();
    }

    @Override
    public QuerySyntax queries() {
        return new H2Queries();
    }

    @Override
    public WriteSyntax writes() {
        return new H2Writes();
    }

    @Override
    public Ddl ddl() {
        return new H2Ddl(quoting(), catalog());
    }

    @Override
    public MigrationParts migrations() {
        return new H2Migrations(this);
    }
}
