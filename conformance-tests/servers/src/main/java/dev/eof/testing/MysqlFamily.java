package dev.eof.testing;

import java.sql.SQLException;
import java.util.List;

/** How the databases of MySQL and MariaDB are made and dropped. */
abstract class MysqlFamily extends SqlEngine {
    @Override
    public final String create(String server, String database) throws SQLException {
        execute(server, "CREATE DATABASE " + database + " CHARACTER SET utf8mb4");
        return ServerUrl.parse(server).withDatabase(database).text();
    }

    @Override
    public final List<String> databases(String server) throws SQLException {
        return column(server, "SHOW DATABASES");
    }

    @Override
    public final void drop(String server, String database) throws SQLException {
        // A transaction that a test left open must not hold up the JVM's exit.
        execute(server, "SET lock_wait_timeout = 5", "DROP DATABASE IF EXISTS " + database);
    }
}
