package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.ChangeNotifier;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.MigrationParts;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.SQLException;
import java.util.Optional;

/** PostgreSQL. Lists of keys and inserted rows travel as arrays, so one statement serves any number of them. */
final class PostgresqlDialect extends Dialect {
    /** Whether the server keeps text in UTF-8, whose bytes have the order of code points. */
    private final boolean unicode;

    private final int version;

    PostgresqlDialect(SqlSession session, ConnectionSettings settings) throws SQLException {
        super(Quoting.of(session.metadata()), new PostgresqlRules(settings));
        this.unicode = "UTF8".equals(session.value("SHOW server_encoding"));
        this.version = session.metadata().getDatabaseMajorVersion();
    }

    @Override
    public CatalogReader catalog() {
        return new PostgresqlCatalog(quoting(), types());
    }

    @Override
    public TypeMapping types() {
        return new PostgresqlTypes(unicode);
    }

    @Override
    public QuerySyntax queries() {
        return new PostgresqlQueries(quoting(), unicode, version);
    }

    @Override
    public WriteSyntax writes() {
        return new PostgresqlWrites();
    }

    @Override
    public Ddl ddl() {
        return new PostgresqlDdl(quoting(), catalog());
    }

    @Override
    public Optional<ChangeNotifier> newChangeNotifier() {
        return Optional.of(new Notices());
    }

    @Override
    public MigrationParts migrations() {
        return new PostgresqlMigrations(this);
    }
}
