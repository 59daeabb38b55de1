package dev.eof.spring;

import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;

/** Gives a transaction a connection of the primary {@code DataSource} to keep for the application's own SQL. */
interface ConnectionLender {
    Connection lend() throws SQLException;

    default void takeBack(Connection connection) throws SQLException {
        connection.close();
    }

    /** For a source from which EOF takes no connections, so that none need be kept for it. */
    static ConnectionLender of(DataSource source) {
        return source::getConnection;
    }
}
