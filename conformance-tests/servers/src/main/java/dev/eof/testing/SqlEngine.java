package dev.eof.testing;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** An engine that is administered through JDBC. */
abstract class SqlEngine implements Engine {
    /** For the servers started here. Local ones accept any password, but tests can check that this one never leaks. */
    static final String PASSWORD = "eof-test-secret";

    @Override
    public final void check(String server) throws Exception {
        databases(server);
    }

    static void execute(String server, String... statements) throws SQLException {
        try (Connection connection = connect(server);
                Statement statement = connection.createStatement()) {
            for (String sql : statements) {
                statement.execute(sql);
            }
        }
    }

    static List<String> column(String server, String sql) throws SQLException {
        try (Connection connection = connect(server);
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            List<String> values = new ArrayList<>();
            while (rows.next()) {
                values.add(rows.getString(1));
            }
            return values;
        }
    }

    private static Connection connect(String server) throws SQLException {
        // Unlike getConnection, getDriver keeps the URL, and so its password, out of "No suitable driver".
        DriverManager.getDriver(server);
        return DriverManager.getConnection(server);
    }
}
