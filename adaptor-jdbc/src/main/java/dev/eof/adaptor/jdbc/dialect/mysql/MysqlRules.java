package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.Connection;
import java.sql.SQLException;

/** The session settings and error codes of MySQL and MariaDB. */
final class MysqlRules extends ConnectionRules {
    /** The bytes of each value that a sort looks at: enough for 4,000 characters. */
    static final int SORT_LENGTH = 16_384;

    MysqlRules(ConnectionSettings settings) {
        super(settings);
    }

    @Override
    public void configure(SqlSession session) throws SQLException {
        super.configure(session);
        long seconds = Math.max(1, (lockTimeout().toMillis() + 999) / 1000);
        session.execute("SET SESSION time_zone = '+00:00', net_write_timeout = 3600, max_sort_length = " + SORT_LENGTH
                + ", sort_buffer_size = CAST(GREATEST(@@sort_buffer_size, 2097152) AS UNSIGNED)"
                + ", sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES', 'NO_AUTO_VALUE_ON_ZERO')"
                + ", innodb_lock_wait_timeout = " + seconds + ", lock_wait_timeout = " + seconds);
    }

    @Override
    public void cut(Connection connection) throws SQLException {
        try {
            MariadbSocket.close(connection);
        } finally {
            super.cut(connection);
        }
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
