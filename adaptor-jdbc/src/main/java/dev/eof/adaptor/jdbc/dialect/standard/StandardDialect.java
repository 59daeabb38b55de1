package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.dialect.StandardCatalog;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.SQLException;
import java.util.List;

/** A database of which only its metadata is known. Its order of text is unknown too, so text is sorted in memory. */
final class StandardDialect extends Dialect {
    private static final String DERBY_UNIQUE_KEYS = """
            SELECT i.CONGLOMERATENAME FROM SYS.SYSCONSTRAINTS c JOIN SYS.SYSKEYS k ON k.CONSTRAINTID = c.CONSTRAINTID
            JOIN SYS.SYSCONGLOMERATES i ON i.CONGLOMERATEID = k.CONGLOMERATEID WHERE c.TYPE = 'U'""";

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

        /** Derby backs a unique key that allows null with an index that it does not call unique. */
        @Override
        public List<Index> indexes(SqlSession session, QualifiedName table) throws SQLException {
            List<String> ofKeys = session.metadata().getDatabaseProductName().equals("Apache Derby")
                    ? session.query(DERBY_UNIQUE_KEYS, row -> row.getString(1))
                    : List.of();
            return super.indexes(session, table).stream()
                    .map(index -> ofKeys.contains(index.name())
                            ? new Index(index.name(), index.columns(), true, index.partial(), index.directions())
                            : index)
                    .toList();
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
