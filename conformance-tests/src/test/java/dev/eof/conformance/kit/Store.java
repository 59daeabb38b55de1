package dev.eof.conformance.kit;

import dev.eof.testing.TestServers;
import java.nio.file.Path;
import java.util.UUID;

/** The stores that the project is tested on. */
public enum Store {
    H2,
    SQLITE,
    POSTGRESQL,
    MARIADB,
    HSQLDB,
    MONGODB,
    MONGODB_STANDALONE,
    CSV;

    /** The URL of a new, empty one. Skips the test if there is no server. */
    public String create(Path folder) {
        String name = UUID.randomUUID().toString();
        return switch (this) {
            case H2 -> "jdbc:h2:mem:" + name + ";DB_CLOSE_DELAY=-1";
            case SQLITE -> "jdbc:sqlite:" + folder.resolve(name + ".db");
            case POSTGRESQL -> TestServers.postgresql().newDatabase();
            case MARIADB -> TestServers.mariadb().newDatabase();
            case HSQLDB -> "jdbc:hsqldb:mem:" + name + ";hsqldb.tx=mvcc";
            case MONGODB -> TestServers.mongodb().newDatabase();
            case MONGODB_STANDALONE -> TestServers.mongodbStandalone().newDatabase();
            case CSV -> "csv:" + folder.resolve(name);
        };
    }
}
