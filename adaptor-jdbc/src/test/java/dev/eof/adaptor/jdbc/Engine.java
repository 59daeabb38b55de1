package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.model.Table;
import dev.eof.testing.TestServers;
import java.util.UUID;

/** The databases under test. */
enum Engine {
    H2,
    SQLITE,
    POSTGRESQL,
    MARIADB,
    HSQLDB;

    String newDatabase() {
        return switch (this) {
            case H2 -> "jdbc:h2:mem:";
            case SQLITE -> "jdbc:sqlite::memory:";
            case POSTGRESQL -> TestServers.postgresql().newDatabase();
            case MARIADB -> TestServers.mariadb().newDatabase() + "&useBulkStmts=true";
            case HSQLDB -> "jdbc:hsqldb:mem:" + UUID.randomUUID() + ";hsqldb.tx=mvcc";
        };
    }

    Adaptor open() {
        return new JdbcAdaptorProvider()
                .open(ConnectionSettings.of(newDatabase()).with("lockTimeout", "200ms"));
    }

    static Table table(String name, String settings, String attributes) {
        return ModelGroup.parse("""
                {"formatVersion": 1, "name": "m", "connection": {"url": "jdbc:h2:mem:"}, "entities": [
                  {"name": "Item", "externalName": "%s", %s "primaryKey": ["id"],
                   "attributes": [{"name": "id", "type": "int"}, %s]}]}""".formatted(name, settings, attributes))
                .entity("Item")
                .table();
    }
}
