package dev.eof.adaptor.jdbc;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.StoreCommand;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.ConnectionFactory;
import org.jdbi.v3.core.Jdbi;

/** One table, and plain JDBC beside EOF, for the tests of connections. */
final class Herbs {
    static final String TABLE = "CREATE TABLE herb (id INT NOT NULL PRIMARY KEY, name VARCHAR(40))";
    static final FetchSpecification<EnterpriseObject> ALL = FetchSpecification.of("Herb");

    private Herbs() {}

    /** Takes further attributes as {@code name:type}. */
    static ModelGroup model(String... attributes) {
        StringBuilder more = new StringBuilder();
        for (String attribute : attributes) {
            more.append(", {\"name\": \"%s\", \"type\": \"%s\"}".formatted((Object[]) attribute.split(":")));
        }
        return ModelGroup.parse("""
                {"name": "m", "connection": {"url": "jdbc:h2:mem:"}, "entities": [
                  {"name": "Herb", "externalName": "herb", "primaryKey": ["id"],
                   "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"}%s]}]}""".formatted(more));
    }

    static ObjectStoreCoordinator open(ConnectionSettings settings, String... attributes) {
        return ObjectStoreCoordinator.open(model(attributes).withConnection("m", settings));
    }

    static ObjectStoreCoordinator borrowing(ConnectionFactory lender, String... attributes) {
        return ObjectStoreCoordinator.builder(model(attributes))
                .store("m", JdbcAdaptorProvider.using(Jdbi.create(lender)))
                .open();
    }

    /** Lends one connection again and again, and never closes it, as a framework does during its transaction. */
    static ConnectionFactory sharing(Connection connection) {
        return new ConnectionFactory() {
            @Override
            public Connection openConnection() {
                return connection;
            }

            @Override
            public void closeConnection(Connection same) {}
        };
    }

    static void save(ObjectStoreCoordinator coordinator, int id, String name) {
        save(coordinator, Map.of("id", id, "name", name));
    }

    static void save(ObjectStoreCoordinator coordinator, Map<String, Object> values) {
        try (EditingContext context = coordinator.newEditingContext()) {
            EnterpriseObject herb = context.create("Herb");
            values.forEach((key, value) -> herb.takeValueForKey(value, key));
            context.saveChanges();
        }
    }

    /** Reads one attribute of every row from the database. */
    static List<Object> fetch(ObjectStoreCoordinator coordinator, String key) {
        try (EditingContext context = coordinator.newEditingContext()) {
            return context.fetchRawRows(ALL.rawRows(key)).stream()
                    .map(row -> row.get(key))
                    .toList();
        }
    }

    static List<Map<String, Object>> command(ObjectStoreCoordinator coordinator, String sql) {
        try (EditingContext context = coordinator.newEditingContext()) {
            return context.fetchRawRows(ALL.using(StoreCommand.sql(sql)));
        }
    }

    /** Runs statements, and returns the first column of the last one's rows. */
    static List<String> sql(Connection connection, String... statements) throws SQLException {
        List<String> values = new ArrayList<>();
        try (Statement statement = connection.createStatement()) {
            for (String text : statements) {
                values.clear();
                if (statement.execute(text)) {
                    ResultSet row = statement.getResultSet();
                    while (row.next()) {
                        values.add(row.getString(1));
                    }
                }
            }
        }
        return values;
    }

    static List<String> sql(String url, String... statements) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url)) {
            return sql(connection, statements);
        }
    }
}
