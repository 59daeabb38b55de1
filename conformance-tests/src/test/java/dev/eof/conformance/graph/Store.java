package dev.eof.conformance.graph;

import dev.eof.testing.TestServers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/** Where a test's models live. */
enum Store {
    H2,
    SQLITE,
    POSTGRESQL,
    MARIADB,
    MONGODB,
    CSV,
    /** The models go to PostgreSQL, MongoDB and CSV in turn. */
    MIXED;

    /** A URL for each of so many models, in empty stores. */
    List<String> newUrls(int models) {
        if (this != MIXED) {
            return Collections.nCopies(models, newUrl());
        }
        return IntStream.range(0, models)
                .mapToObj(i -> List.of(POSTGRESQL, MONGODB, CSV).get(i % 3).newUrl())
                .toList();
    }

    String newUrl() {
        return switch (this) {
            case H2 -> "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1";
            case SQLITE -> "jdbc:sqlite:" + folder().resolve("test.db");
            case POSTGRESQL -> TestServers.postgresql().newDatabase();
            case MARIADB -> TestServers.mariadb().newDatabase();
            case MONGODB, MIXED -> TestServers.mongodb().newDatabase();
            case CSV -> "csv:" + folder();
        };
    }

    private static Path folder() {
        try {
            return Files.createTempDirectory(
                    Files.createDirectories(Path.of("target", "stores").toAbsolutePath()), "graph");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
