package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.ConstraintException;
import java.sql.SQLException;

/** How SQLite takes inserts and reports new keys. */
final class SqliteWrites extends WriteSyntax {
    @Override
    public boolean insertsManyRows() {
        return true;
    }

    @Override
    public String overridingIdentity() {
        return "";
    }

    @Override
    public boolean needsDefaultValues() {
        return true;
    }

    @Override
    public Returning returning() {
        return Returning.BY_QUERY;
    }

    @Override
    public boolean returnsRows(Write write) {
        return true;
    }

    @Override
    public boolean reportsKeys() {
        return false;
    }

    /** The driver does not know of a transaction that was begun in SQL, and would begin its own for a savepoint. */
    @Override
    public void tentatively(SqlSession session, Runnable writes) throws SQLException {
        session.execute("SAVEPOINT eof_tentative");
        try {
            writes.run();
        } catch (ConstraintException e) {
            session.execute("ROLLBACK TO eof_tentative");
            throw e;
        }
        session.execute("RELEASE eof_tentative");
    }
}
