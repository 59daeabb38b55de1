package dev.eof.adaptor.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.model.ConnectionSettings;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A save that has returned is in the database's files. */
class DurabilityTest {
    @TempDir
    Path folder;

    /** A copy of the files of an open database is what a killed process would leave. */
    @ParameterizedTest
    @CsvSource({
        "jdbc:h2:%s/db, false",
        "jdbc:h2:%s/db, true",
        "jdbc:hsqldb:file:%s/db;hsqldb.lock_file=false;shutdown=true, false",
        "jdbc:hsqldb:file:%s/db;hsqldb.lock_file=false;shutdown=true, true",
        "jdbc:sqlite:%s/db, false"
    })
    void theFilesHoldASaveWhenItReturns(String url, boolean lent) throws Exception {
        Path live = Files.createDirectory(folder.resolve("live"));
        Path copy = Files.createDirectory(folder.resolve("copy"));
        try (Connection owner = DriverManager.getConnection(url.formatted(live));
                ObjectStoreCoordinator coordinator = lent
                        ? Herbs.borrowing(Herbs.sharing(owner))
                        : Herbs.open(ConnectionSettings.of(url.formatted(live)))) {
            Herbs.sql(owner, Herbs.TABLE);
            for (int id = 1; id <= 3; id++) {
                Herbs.save(coordinator, id, "Sage");
            }
            try (Stream<Path> files = Files.list(live)) {
                for (Path file : files.toList()) {
                    Files.copy(file, copy.resolve(file.getFileName()));
                }
            }
        }
        assertThat(Herbs.sql(url.formatted(copy), "SELECT id FROM herb")).hasSize(3);
    }

    @ParameterizedTest
    @CsvSource({
        "jdbc:h2:%s/db, SET WRITE_DELAY 0",
        "jdbc:hsqldb:file:%s/db;hsqldb.lock_file=false;shutdown=true, SET FILES WRITE DELAY FALSE"
    })
    void anAccountThatCannotEndTheDelayIsToldOnce(String pattern, String remedy) throws SQLException {
        String url = pattern.formatted(folder);
        Herbs.sql(url, Herbs.TABLE, "CREATE USER CLERK PASSWORD 'plain'", "GRANT ALL ON herb TO CLERK");
        ConnectionSettings clerk =
                ConnectionSettings.of(url).with("user", "CLERK").with("password", "plain");
        assertThat(warningsOfTwoSaves(clerk, 1)).singleElement().asString().contains(remedy);
        assertThat(warningsOfTwoSaves(clerk.with("durableCommits", "false"), 3)).isEmpty();
    }

    private static List<String> warningsOfTwoSaves(ConnectionSettings settings, int firstKey) {
        try (Warnings warnings = new Warnings();
                ObjectStoreCoordinator coordinator = Herbs.open(settings)) {
            Herbs.save(coordinator, firstKey, "Sage");
            Herbs.save(coordinator, firstKey + 1, "Dill");
            return warnings.messages();
        }
    }

    @Test
    void sqliteSyncsEvenTheRemovalOfItsJournal() {
        try (ObjectStoreCoordinator coordinator = Herbs.open(ConnectionSettings.of(TestStore.SQLITE.newUrl()))) {
            assertThat(Herbs.command(coordinator, "PRAGMA synchronous").get(0).values())
                    .map(String::valueOf)
                    .containsExactly("3");
        }
    }

    @Test
    void postgresqlCommitsAtOnceWhereItIsSetNotTo() throws SQLException {
        String url = TestStore.POSTGRESQL.newUrl() + "&options=-c%20synchronous_commit=off";
        try (Connection owner = DriverManager.getConnection(url);
                ObjectStoreCoordinator own = Herbs.open(ConnectionSettings.of(url));
                ObjectStoreCoordinator lent = Herbs.borrowing(Herbs.sharing(owner));
                ObjectStoreCoordinator lazy =
                        Herbs.open(ConnectionSettings.of(url).with("durableCommits", "false"))) {
            Herbs.sql(
                    owner, Herbs.TABLE, "ALTER TABLE herb ADD mode TEXT DEFAULT current_setting('synchronous_commit')");
            Herbs.save(own, 1, "Sage");
            Herbs.save(lent, 2, "Dill");
            Herbs.save(lazy, 3, "Mint");
            assertThat(Herbs.sql(owner, "SELECT mode FROM herb ORDER BY id")).containsExactly("on", "on", "off");
            assertThat(Herbs.sql(owner, "SHOW synchronous_commit")).containsExactly("off");
        }
    }
}
