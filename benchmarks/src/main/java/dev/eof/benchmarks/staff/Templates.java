package dev.eof.benchmarks.staff;

import dev.eof.testing.TestServers;
import java.net.URI;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;

/** PostgreSQL databases that are filled once, for the measured processes to copy. */
public final class Templates {
    /** In place of a template's name, has the process fill a database itself. */
    public static final String NONE = "none";

    private final Map<Integer, String> names = new HashMap<>();

    /** The name of the template with so many employees. */
    public String of(int employees) throws SQLException {
        String name = names.get(employees);
        if (name == null) {
            name = nameIn(StaffStores.sql(TestServers.postgresql().newDatabase(), employees));
            names.put(employees, name);
        }
        return name;
    }

    /** The URL of a new database with so many employees. */
    public static String copyOrFill(String template, int employees) throws SQLException {
        return template.equals(NONE)
                ? StaffStores.sql(TestServers.postgresql().newDatabase(), employees)
                : copy(template);
    }

    /** The URL of a new copy. Its name begins as that of a test database, so it is dropped at exit too. */
    public static String copy(String template) throws SQLException {
        String url = TestServers.postgresql().newDatabase();
        String copy = nameIn(url) + "_copy";
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE DATABASE " + copy + " TEMPLATE " + template);
        }
        return url.replace(nameIn(url), copy);
    }

    private static String nameIn(String url) {
        return URI.create(url.substring("jdbc:".length())).getPath().substring(1);
    }
}
