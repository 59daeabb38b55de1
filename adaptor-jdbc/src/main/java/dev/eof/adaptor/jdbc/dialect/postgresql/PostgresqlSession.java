package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;

/**
 * What a connection to PostgreSQL is like when the adaptor gets it.
 *
 * @param behindPooler whether something stands between it and the server, and so may give each transaction another
 *     session, which other clients have used and will use
 * @param floatDigits its {@code extra_float_digits}
 * @param commitsLazily whether a commit returns before it is on disk
 */
record PostgresqlSession(Loan.Home home, boolean behindPooler, int floatDigits, boolean commitsLazily) {
    private static final String QUERY = "SELECT current_database(), current_schemas(false), pg_backend_pid(),"
            + " current_setting('extra_float_digits'), current_setting('synchronous_commit')";

    /** A pooler must make up the process number that it gives a client, since the client's process keeps changing. */
    static PostgresqlSession of(SqlSession session) throws SQLException {
        int toldProcess = PostgresqlDriver.of(session).processNumber();
        try (JdbcStatement statement = session.plain(QUERY)) {
            return JdbcCalls.list(
                            statement.executeQuery(),
                            row -> new PostgresqlSession(
                                    new Loan.Home(row.getString(1), row.getString(2)),
                                    row.getInt(3) != toldProcess,
                                    row.getInt(4),
                                    row.getString(5).equals("off")))
                    .get(0);
        }
    }

    boolean mayRoundDoubles() {
        return behindPooler || floatDigits < 1;
    }

    boolean mayCommitLazily() {
        return behindPooler || commitsLazily;
    }
}
