package dev.eof.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * The kinds of store that the project is tested on. Each makes empty stores, which are gone when the JVM exits.
 *
 * <p>A kind whose server is missing skips the calling test, as {@link Server} describes.
 */
public enum TestStore {
    H2,
    SQLITE,
    POSTGRESQL,
    MARIADB,
    MYSQL,
    /** Stands for the databases without a dialect that have most of standard SQL. */
    HSQLDB,
    /** Stands for those that have little of it, and whose readers wait for writers. */
    DERBY,
    /** A replica set, which has transactions. */
    MONGODB,
    MONGODB_STANDALONE,
    /** A folder that does not exist yet. */
    CSV,
    /** Spreads a test's models over PostgreSQL, MongoDB and CSV, in that order. */
    MIXED;

    private static final List<TestStore> MIXTURE = List.of(POSTGRESQL, MONGODB, CSV);
    private static final Path FILES = folderForFiles();

    /** Makes an empty store, and returns its URL. */
    public String newUrl() {
        String name = UUID.randomUUID().toString();
        return switch (this) {
            case H2 -> "jdbc:h2:mem:" + name + ";DB_CLOSE_DELAY=-1";
            case SQLITE -> "jdbc:sqlite:" + FILES.resolve(name + ".db");
            case POSTGRESQL -> TestServers.postgresql().newDatabase();
            case MARIADB -> TestServers.mariadb().newDatabase();
            case MYSQL -> TestServers.mysql().newDatabase();
            case HSQLDB -> "jdbc:hsqldb:mem:" + name + ";hsqldb.tx=mvcc";
            case DERBY -> "jdbc:derby:memory:" + name + ";create=true";
            case MONGODB -> TestServers.mongodb().newDatabase();
            case MONGODB_STANDALONE -> TestServers.mongodbStandalone().newDatabase();
            case CSV -> "csv:" + FILES.resolve(name);
            case MIXED -> newUrls(1).get(0);
        };
    }

    /** Returns a URL for each of several models. They share one empty store, unless this is {@link #MIXED}. */
    public List<String> newUrls(int models) {
        if (this != MIXED) {
            return Collections.nCopies(models, newUrl());
        }
        return IntStream.range(0, models)
                .mapToObj(i -> MIXTURE.get(i % MIXTURE.size()).newUrl())
                .toList();
    }

    private static Path folderForFiles() {
        try {
            return Cleanup.atExit().temporaryFolder("stores");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
