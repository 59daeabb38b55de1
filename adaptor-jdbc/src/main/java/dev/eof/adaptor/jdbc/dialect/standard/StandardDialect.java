package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.dialect.StandardCatalog;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.SQLException;

/** A database of which only its metadata is known. Its order of text is unknown too, so text is sorted in memory. */
final class StandardDialect extends Dialect {
    private final ListedTypes listed;
    private final Features features;

    StandardDialect(SqlSession session, ConnectionSettings settings) throws SQLException {
        super(Quoting.of(session.metadata()), new StandardRules(session, settings));
        this.listed = ListedTypes.of(session.metadata());
        this.features = Features.of(session, quoting());
    }

    @Override
    public CatalogReader catalog() {
        return new Catalog();
    }

    @Override
    public TypeMapping types() {
        return new StandardTypes(listed, features);
    }

    @Override
    public QuerySyntax queries() {
        return new StandardQueries(features);
    }

    @Override
    public WriteSyntax writes() {
        return new Writes();
    }

    @Override
    public Ddl ddl() {
        return new StandardDdl(quoting(), catalog(), listed, features);
    }

    /** Sequences are used only if the information schema lists them. */
    private final class Catalog extends StandardCatalog {
        Catalog() {
            super(StandardDialect.this.quoting(), types());
        }

        @Override
        public boolean hasSequences() {
            return features.sequences();
        }
    }

    /** Writes rely on none of the optional features of SQL and JDBC. */
    private static final class Writes extends WriteSyntax {
        @Override
        public boolean reportsBatches() {
            return false;
        }

        @Override
        public String overridingIdentity() {
            return "";
        }
    }
}
