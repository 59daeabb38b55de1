package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.SQLException;

/** PostgreSQL's session settings, transactions and error codes. */
final class PostgresqlRules extends ConnectionRules {
    PostgresqlRules(ConnectionSettings settings) {
        super(settings);
    }

    @Override
    public void configure(SqlSession session) throws SQLException {
        session.execute("SET default_transaction_isolation = 'read committed'; SET lock_timeout = "
                + Math.max(1, lockTimeout().toMillis()));
    }

    @Override
    public void prepareCommit(SqlSession session, Committed committed) throws SQLException {
        session.execute("SET CONSTRAINTS ALL IMMEDIATE");
    }

    @Override
    public boolean streamsInTransaction() {
        return true;
    }

    @Override
    public FailureKind failureKind(SQLException e) {
        return switch (String.valueOf(e.getSQLState())) {
            case "40P01" -> FailureKind.ABORTED;
            case "55P03" -> FailureKind.LOCK_TIMEOUT;
            case "42P01" -> FailureKind.MISSING_TABLE;
            case "57P01", "57P02" -> FailureKind.CONNECTION;
            default -> super.failureKind(e);
        };
    }

    /** After any failed statement, PostgreSQL turns a commit into a rollback. */
    @Override
    public boolean endsTransaction(SQLException e) {
        return true;
    }
}
