package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.model.Table;
import dev.eof.testing.TestStore;
import java.util.Set;

/** Opens the SQL adaptor on a {@link TestStore}, in the set-up that asks the most of it. */
final class SqlStores {
    /** The stores that have no dialect of their own. */
    static final Set<TestStore> STANDARD = Set.of(TestStore.HSQLDB, TestStore.DERBY);

    private SqlStores() {}

    /**
     * An unnamed database in memory belongs to one connection, so the adaptor must share it among its channels. Bulk
     * statements make MariaDB's driver hide how many rows a batch changed.
     */
    static String newUrl(TestStore store) {
        return switch (store) {
            case H2 -> "jdbc:h2:mem:";
            case SQLITE -> "jdbc:sqlite::memory:";
            case MARIADB -> store.newUrl() + "&useBulkStmts=true";
            default -> store.newUrl();
        };
    }

    static Adaptor open(TestStore store) {
        return new JdbcAdaptorProvider()
                .open(ConnectionSettings.of(newUrl(store)).with("lockTimeout", "200ms"));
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
