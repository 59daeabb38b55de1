package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.dialect.DelayedWrites;
import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.SQLException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The locks and failures of a database that has no dialect. */
final class StandardRules extends ConnectionRules {
    static final String HSQLDB = "HSQL Database Engine";

    private static final String HSQLDB_DELAY =
            "SELECT PROPERTY_VALUE FROM INFORMATION_SCHEMA.SYSTEM_PROPERTIES WHERE PROPERTY_NAME = 'hsqldb.write_delay'";

    private final Function<SQLException, @Nullable FailureKind> vendorCodes;
    private final DelayedWrites delay;

    StandardRules(SqlSession session, ConnectionSettings settings) throws SQLException {
        super(settings);
        String product = session.metadata().getDatabaseProductName();
        this.vendorCodes = VendorCodes.of(product);
        boolean delays = product.equals(HSQLDB)
                && !session.metadata().getURL().startsWith("jdbc:hsqldb:mem:")
                && !"false".equals(session.value(HSQLDB_DELAY));
        this.delay = new DelayedWrites(this, settings, delays, "SET FILES WRITE DELAY FALSE");
    }

    @Override
    public void begin(SqlSession session) throws SQLException {
        delay.stop(session);
        super.begin(session);
    }

    /** The standard has no lock timeout, so the adaptor must end a wait itself. */
    @Override
    public boolean limitsLockWaits() {
        return false;
    }

    /** The database may defer constraints, or be embedded and write its files at the commit. */
    @Override
    public boolean preparesCommits() {
        return false;
    }

    @Override
    public FailureKind failureKind(SQLException e) {
        FailureKind kind = vendorCodes.apply(e);
        return kind != null ? kind : super.failureKind(e);
    }

    /** The standard's class 40 says that the transaction was rolled back, whatever the reason. */
    @Override
    public boolean endsTransaction(SQLException e) {
        return String.valueOf(e.getSQLState()).startsWith("40") || super.endsTransaction(e);
    }
}
