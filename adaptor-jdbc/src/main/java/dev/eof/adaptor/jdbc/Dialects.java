package dev.eof.adaptor.jdbc;

import dev.eof.api.model.ConnectionSettings;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;

/** Chooses the dialect from what a connection says about itself. */
final class Dialects {
    private Dialects() {}

    /** The flag says whether the adaptor owns the sessions, and so may configure them. */
    static Dialect of(Connection connection, ConnectionSettings settings, boolean owned) throws SQLException {
        DatabaseMetaData metadata = connection.getMetaData();
        return switch (metadata.getDatabaseProductName()) {
            case "H2" -> new H2Dialect(settings);
            case "SQLite" -> new SqliteDialect(connection, settings);
            case "PostgreSQL" -> new PostgresqlDialect(connection, settings);
            case "MariaDB", "MySQL" -> new MariadbDialect(connection, settings, owned);
            default -> new StandardDialect(metadata, settings);
        };
    }
}
