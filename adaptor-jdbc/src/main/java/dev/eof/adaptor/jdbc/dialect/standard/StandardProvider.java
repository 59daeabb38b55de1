package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.DialectProvider;
import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.SQLException;
import java.util.Map;
import java.util.Set;

/** Serves any database that no other provider knows, and names the drivers of some. */
public final class StandardProvider implements DialectProvider {
    @Override
    public Map<String, String> driverArtifacts() {
        return Map.of(
                "jdbc:derby:",
                "org.apache.derby:derby",
                "jdbc:firebirdsql:",
                "org.firebirdsql.jdbc:jaybird",
                "jdbc:hsqldb:",
                "org.hsqldb:hsqldb",
                "jdbc:sqlserver:",
                "com.microsoft.sqlserver:mssql-jdbc",
                "jdbc:oracle:",
                "com.oracle.database.jdbc:ojdbc11");
    }

    @Override
    public Set<String> productNames() {
        return Set.of();
    }

    /** HSQLDB's driver does not show in JDBC's way that a transaction is open. */
    @Override
    public Loan borrow(SqlSession aside) throws SQLException {
        boolean hasWork = !aside.connection().getAutoCommit()
                && aside.metadata().getDatabaseProductName().equals(StandardRules.HSQLDB)
                && !"0".equals(aside.value("VALUES (TRANSACTION_SIZE())"));
        return hasWork ? new Loan(aside, Loan.Pending.WORK, Loan.homeOf(aside)) : Loan.of(aside);
    }

    @Override
    public Dialect dialect(SqlSession session, ConnectionSettings settings, boolean ownsSessions) throws SQLException {
        return new StandardDialect(session, settings);
    }
}
