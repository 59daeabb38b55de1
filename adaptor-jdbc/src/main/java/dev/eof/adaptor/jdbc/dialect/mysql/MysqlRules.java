package dev.eof.adaptor.jdbc.dialect.mysql;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.dialect.DelayedWrites;
import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.Connection;
import java.sql.SQLException;

/** The session settings and error codes of MySQL and MariaDB. */
final class MysqlRules extends ConnectionRules {
    /** The bytes of each value that a sort looks at: enough for 4,000 characters. */
    static final int SORT_LENGTH = 16_384;

    private static final long SORT_BUFFER_BYTES = 2 << 20;

    private final ConnectionSettings settings;

    /** Whether the driver is MySQL's own Connector/J, and not MariaDB's. */
    private volatile boolean connectorJ;

    /** Whether the first session has shown which driver and server these are. */
    private volatile boolean acquainted;

    MysqlRules(ConnectionSettings settings) {
        super(settings);
        this.settings = settings;
    }

    @Override
    public void prepare(SqlSession session) throws SQLException {
        if (!acquainted) {
            connectorJ = session.metadata().getDriverName().startsWith("MySQL Connector");
            acquainted = true;
            checkDurability(session);
        }
    }

    /** No session can ask for more durability than its server has. */
    private void checkDurability(SqlSession session) throws SQLException {
        if (wantsDurableCommits() && "0".equals(session.value("SELECT @@innodb_flush_log_at_trx_commit LIMIT 1"))) {
            DelayedWrites.warn(settings, "Set the server's innodb_flush_log_at_trx_commit to 1");
        }
    }

    /**
     * Connector/J streams only at this size. Its other way, {@code useCursorFetch}, cannot be turned on for a lent
     * connection, and costs every statement a round trip.
     */
    @Override
    public int streamingFetchSize(int rows) {
        return connectorJ ? Integer.MIN_VALUE : rows;
    }

    @Override
    public boolean streamOccupiesConnection() {
        return connectorJ;
    }

    @Override
    public boolean allowsLoneWrites() {
        return true;
    }

    @Override
    public void configure(SqlSession session) throws SQLException {
        super.configure(session);
        long seconds = Math.max(1, (lockTimeout().toMillis() + 999) / 1000);
        MysqlVariables found = MysqlVariables.read(session).variables();
        long sortBuffer = Long.parseLong(requireNonNull(session.value("SELECT @@sort_buffer_size LIMIT 1")));
        session.execute(found.forWriting()
                .inUtc()
                .assignmentsFrom(found)
                .add("net_write_timeout = 3600")
                .add("max_sort_length = " + SORT_LENGTH)
                .add("sort_buffer_size = " + Math.max(sortBuffer, SORT_BUFFER_BYTES))
                .add("innodb_lock_wait_timeout = " + seconds)
                .add("lock_wait_timeout = " + seconds)
                .toString());
    }

    @Override
    public void cut(Connection connection) throws SQLException {
        try {
            MariadbSocket.close(connection);
        } finally {
            super.cut(connection);
        }
    }

    /** MariaDB's driver aborts a busy connection through a new one, unless it knows that the first is closed. */
    @Override
    public void hangUp(Connection connection) throws SQLException {
        if (MariadbSocket.close(connection)) {
            connection.close();
        }
    }

    @Override
    public String hintForBrokenWrite() {
        return ". If a row is larger than the server's max_allowed_packet, that is the cause: raise the setting.";
    }

    @Override
    public FailureKind failureKind(SQLException e) {
        return switch (e.getErrorCode()) {
            case 1062, 1586 -> FailureKind.UNIQUE;
            case 1216, 1217, 1451, 1452 -> FailureKind.FOREIGN_KEY;
            case 1048, 1364 -> FailureKind.NOT_NULL;
            case 3819, 4025 -> FailureKind.CHECK;
            case 1205 -> FailureKind.LOCK_TIMEOUT;
            case 1020, 1213 -> FailureKind.ABORTED;
            case 1044, 1142, 1143, 1227, 1290, 1792 -> FailureKind.DENIED;
            case 1265, 1292, 1366 -> FailureKind.VALUE;
            case 1053, 1927 -> FailureKind.CONNECTION;
            default -> super.failureKind(e);
        };
    }
}
