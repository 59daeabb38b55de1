package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;

/** A lent connection to MySQL or MariaDB, whose variables are changed only for the requests that need it. */
final class MysqlLoan extends Loan {
    private static final int TRANSACTION_IN_PROGRESS = 1568;

    private final MysqlVariables lent;
    private MysqlVariables current;

    private MysqlLoan(SqlSession aside, Pending pending, MysqlVariables.Found found) throws SQLException {
        super(aside, pending, new Home(null, found.database()));
        this.lent = found.variables();
        this.current = lent;
    }

    static Loan start(SqlSession aside) throws SQLException {
        return new MysqlLoan(aside, hasBegun(aside) ? Pending.WORK : Pending.NOTHING, MysqlVariables.read(aside));
    }

    /**
     * MySQL has no variable for this, but refuses to describe the next transaction while one is open. The description
     * given here is the one that holds anyway.
     */
    private static boolean hasBegun(SqlSession session) throws SQLException {
        if (session.connection().getAutoCommit()) {
            return false;
        }
        if (MysqlProvider.isMariadb(session)) {
            return "1".equals(session.value("SELECT @@in_transaction LIMIT 1"));
        }
        try {
            boolean readOnly = "1".equals(session.value("SELECT @@transaction_read_only LIMIT 1"));
            session.execute("SET TRANSACTION READ " + (readOnly ? "ONLY" : "WRITE"));
            return false;
        } catch (SQLException e) {
            if (e.getErrorCode() != TRANSACTION_IN_PROGRESS) {
                throw e;
            }
            return true;
        }
    }

    @Override
    public boolean hasZonedColumns() {
        return true;
    }

    @Override
    public boolean isZoned(StoredColumn column) {
        return column.typeName().startsWith("timestamp");
    }

    /**
     * Only an instant in a {@code TIMESTAMP} needs UTC, since any other zone may have an hour twice. Elsewhere the
     * lender's zone stays, for the defaults and triggers that read the clock.
     */
    @Override
    public void serve(Purpose purpose, boolean zoned) throws SQLException {
        MysqlVariables wanted = switch (purpose) {
            case READ -> current.forReading();
            case WRITE -> current.forWriting();
            case COMMAND -> lent;
        };
        change(zoned ? wanted.inUtc() : wanted.inZone(lent.zone()));
    }

    @Override
    public void serveCatalog() throws SQLException {
        change(current.forReading());
    }

    @Override
    protected void restoreSettings() throws SQLException {
        change(lent);
    }

    private void change(MysqlVariables wanted) throws SQLException {
        String set = wanted.assignmentsFrom(current).toString();
        if (!set.isEmpty()) {
            aside().execute(set);
            current = wanted;
        }
    }
}
