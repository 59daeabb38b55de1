package dev.eof.adaptor.jdbc.dialect.mysql;

import java.io.IOException;
import java.lang.reflect.Field;
import java.net.Socket;
import java.sql.Connection;
import java.sql.SQLException;

/**
 * Closes the socket of a connection of MariaDB's driver. That driver's {@code abort} first reads from the socket, and so
 * waits behind the very call that it should end. It offers no other way to the socket than reflection.
 */
final class MariadbSocket {
    private static final String CONNECTION = "org.mariadb.jdbc.Connection";

    private MariadbSocket() {}

    /** Does nothing, and returns false, if the connection is another driver's, or the socket cannot be reached. */
    static boolean close(Connection connection) throws SQLException {
        Connection own = connection.isWrapperFor(Connection.class) ? connection.unwrap(Connection.class) : connection;
        if (!own.getClass().getName().equals(CONNECTION)) {
            return false;
        }
        try {
            Object client = own.getClass().getMethod("getClient").invoke(own);
            Field field = client.getClass().getDeclaredField("socket");
            if (field.trySetAccessible() && field.get(client) instanceof Socket socket) {
                socket.close();
                return true;
            }
        } catch (ReflectiveOperationException | IOException e) {
            System.getLogger(MariadbSocket.class.getName())
                    .log(System.Logger.Level.DEBUG, "Closing the socket failed with {0}", e.getClass());
        }
        return false;
    }
}
