package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.SQLException;
import java.util.StringJoiner;
import java.util.function.BiConsumer;

/**
 * PostgreSQL's settings, transactions and error codes. Only a session that the adaptor owns and reaches directly is
 * set up once. On any other, the settings go with each transaction, and end with it.
 */
final class PostgresqlRules extends ConnectionRules {
    private static final String DURABLE = "CASE current_setting('synchronous_commit') WHEN 'off' THEN 'on'"
            + " ELSE current_setting('synchronous_commit') END";

    /** Whether any of the adaptor's own connections has led to a pooler. */
    private volatile boolean behindPooler;

    PostgresqlRules(ConnectionSettings settings) {
        super(settings);
    }

    @Override
    public void configure(SqlSession session) throws SQLException {
        if (PostgresqlSession.of(session).behindPooler()) {
            behindPooler = true;
            PostgresqlDriver.of(session).setPrepareThreshold(0);
        } else {
            session.execute("SET default_transaction_isolation = 'read committed'; " + select(false, true, true, true));
        }
    }

    @Override
    public boolean isBehindPooler() {
        return behindPooler;
    }

    @Override
    public void begin(SqlSession session) throws SQLException {
        super.begin(session);
        String settings = localSettings(session, true);
        if (!settings.isEmpty()) {
            boolean own = session.loan() == null;
            session.execute((own ? "SET TRANSACTION ISOLATION LEVEL READ COMMITTED; " : "") + settings);
        }
    }

    @Override
    public boolean allowsLoneWrites() {
        return !behindPooler;
    }

    @Override
    public String settingsForQuery(SqlSession session) {
        return localSettings(session, false);
    }

    private String localSettings(SqlSession session, boolean writes) {
        if (session.loan() instanceof PostgresqlLoan loan) {
            return select(
                    true,
                    false,
                    loan.found().mayRoundDoubles(),
                    writes && loan.found().mayCommitLazily());
        }
        return behindPooler ? select(true, true, true, writes) : "";
    }

    /** Writes a query that changes settings, or nothing if there are none to change. */
    private String select(boolean local, boolean limitLocks, boolean exactDoubles, boolean durable) {
        StringJoiner query = new StringJoiner(", ", "SELECT ", "").setEmptyValue("");
        BiConsumer<String, String> set =
                (name, value) -> query.add("set_config('" + name + "', " + value + ", " + local + ")");
        if (limitLocks) {
            set.accept("lock_timeout", "'" + Math.max(1, lockTimeout().toMillis()) + "'");
        }
        if (exactDoubles) {
            set.accept("extra_float_digits", "'3'");
        }
        if (durable && wantsDurableCommits()) {
            set.accept("synchronous_commit", DURABLE);
        }
        return query.toString();
    }

    @Override
    public void prepareCommit(SqlSession session, Committed committed) throws SQLException {
        session.execute("SET CONSTRAINTS ALL IMMEDIATE");
    }

    @Override
    public boolean undoesSchemaChanges() {
        return true;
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
