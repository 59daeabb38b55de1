package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.alter.MigrationLock;
import dev.eof.adaptor.jdbc.alter.ValueSql;
import dev.eof.adaptor.jdbc.dialect.ColumnAlterations;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.KeyAlterations;
import dev.eof.adaptor.jdbc.dialect.MigrationParts;
import dev.eof.adaptor.jdbc.dialect.Renames;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.HexFormat;

/** PostgreSQL's migrations, in which each step is one transaction. */
final class PostgresqlMigrations extends MigrationParts {
    PostgresqlMigrations(Dialect dialect) {
        super(dialect);
    }

    @Override
    public ValueSql values() {
        return new Literals();
    }

    @Override
    public ColumnAlterations columns(SqlSession session) {
        return new PostgresqlAlterations(dialect, session);
    }

    @Override
    public Renames renames(SqlSession session) {
        return new PostgresqlRenames(dialect, session);
    }

    @Override
    public KeyAlterations keys(SqlSession session) {
        return new PostgresqlKeys(dialect, session);
    }

    @Override
    public boolean isFixed(SqlSession session, QualifiedName table) throws SQLException {
        return session.query(
                        "SELECT 1 FROM pg_class WHERE oid = to_regclass(?) AND relkind IN ('r', 'p')",
                        row -> true,
                        dialect.quoting().quote(table))
                .isEmpty();
    }

    @Override
    public MigrationLock lock(SqlSession session, String model, Sessions others) throws SQLException {
        return new AdvisoryLock(session, model, others, dialect.rules().lockTimeout());
    }

    @Override
    public boolean outdatesStatements() {
        return true;
    }

    private static final class Literals extends ValueSql {
        @Override
        public String literal(Object value) {
            return value instanceof byte[] bytes
                    ? "decode('" + HexFormat.of().formatHex(bytes) + "', 'hex')"
                    : super.literal(value);
        }

        @Override
        public String text(String text) {
            return needsEscapes(text) ? "E'" + escaped(text, "\\x%02x") + "'" : super.text(text);
        }
    }
}
