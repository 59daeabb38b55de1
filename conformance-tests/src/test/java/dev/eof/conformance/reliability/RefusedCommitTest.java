package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.eof.api.ConstraintException;
import dev.eof.api.FetchSpecification;
import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * What a file store would refuse only at its commit fails the whole save. The store that fails always has the smaller
 * share, so size alone would have it commit after the decision.
 */
class RefusedCommitTest {
    /** In blocks of 512 bytes. It leaves room for SQLite's native library, which its driver unpacks. */
    private static final int FILE_SIZE_LIMIT = 4000;

    private static void visitBoth(EditingContext context, String secondsName) {
        IntStream.range(0, 5).forEach(i -> Bank.visit(context, 0, "first"));
        Bank.visit(context, 1, secondsName);
    }

    private static void assertVisits(Bank bank, long first, long second) {
        try (ObjectStoreCoordinator coordinator = bank.open();
                EditingContext context = coordinator.newEditingContext()) {
            assertThat(coordinator.recover().unfinished()).isEmpty();
            assertThat(bank.places().stream().map(place -> context.count(FetchSpecification.of("Visit" + place))))
                    .containsExactly(first, second);
        }
    }

    private static void execute(String url, String... statements) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            for (String sql : statements) {
                statement.execute(sql);
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"CSV", "SQLITE"})
    void aDeferredForeignKeyOfSqlite(TestStore other) throws SQLException {
        String url = TestStore.SQLITE.newUrl();
        execute(
                url,
                "CREATE TABLE guest (name TEXT PRIMARY KEY)",
                "CREATE TABLE visit (id TEXT PRIMARY KEY, name TEXT REFERENCES guest DEFERRABLE INITIALLY DEFERRED)",
                "INSERT INTO guest VALUES ('known')",
                "INSERT INTO visit VALUES ('00000000-0000-0000-0000-000000000000', 'broken long ago')");
        Bank bank = Bank.create(List.of(other.newUrl(), url));
        try (ObjectStoreCoordinator coordinator = bank.open()) {
            assertThatThrownBy(() -> coordinator.transaction(context -> visitBoth(context, "unknown")))
                    .isInstanceOfSatisfying(
                            ConstraintException.class,
                            e -> assertThat(e.kind()).isEqualTo(ConstraintException.Kind.FOREIGN_KEY));
            coordinator.transaction(context -> visitBoth(context, "known"));
        }
        assertVisits(bank, 5, 2);
    }

    @ParameterizedTest
    @EnumSource(names = {"CSV", "SQLITE"})
    void aReaderThatBlocksSqlitesWriter(TestStore other) throws SQLException {
        String url = TestStore.SQLITE.newUrl();
        execute(url, "CREATE TABLE made_without_a_log (id)");
        Bank bank = Bank.create(List.of(other.newUrl(), url)).with("lockTimeout", "200ms");
        try (ObjectStoreCoordinator coordinator = bank.open();
                Connection reader = DriverManager.getConnection(url);
                Statement statement = reader.createStatement()) {
            coordinator.transaction(context -> visitBoth(context, "before"));
            try (ResultSet rows = statement.executeQuery("SELECT * FROM account")) {
                assertThat(rows.next()).isTrue();
                assertThatThrownBy(() -> coordinator.transaction(context -> visitBoth(context, "blocked")))
                        .isInstanceOf(LockException.class);
            }
        }
        assertVisits(bank, 5, 1);
    }

    /** A limit on the size of files stands in for the disk. */
    @Test
    void aFullDisk(@TempDir Path folder) throws Exception {
        assumeTrue(Files.isExecutable(Path.of("/bin/sh")), "Limiting the size of files needs a POSIX shell");
        String withoutLog = TestStore.SQLITE.newUrl();
        execute(withoutLog, "CREATE TABLE made_without_a_log (id)");
        List<Bank> banks = Stream.of(
                        List.of(TestStore.CSV.newUrl(), TestStore.CSV.newUrl()),
                        List.of(TestStore.CSV.newUrl(), TestStore.SQLITE.newUrl()),
                        List.of(TestStore.SQLITE.newUrl(), TestStore.SQLITE.newUrl()),
                        List.of(TestStore.SQLITE.newUrl(), withoutLog),
                        List.of(TestStore.CSV.newUrl(), "jdbc:h2:" + folder.resolve("h2")))
                .map(Bank::create)
                .toList();
        ProcessBuilder saver = new ProcessBuilder(
                "/bin/sh",
                "-c",
                "ulimit -f " + FILE_SIZE_LIMIT + " && exec \"$@\"",
                "sh",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                SaverOnAFullDisk.class.getName());
        banks.forEach(bank -> saver.command().addAll(bank.urls()));
        Process process = saver.redirectError(ProcessBuilder.Redirect.INHERIT).start();

        List<String> lines = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
                .lines()
                .toList();
        assertThat(process.waitFor()).isZero();
        assertThat(lines).hasSize(banks.size()).allMatch(line -> line.matches("[1-9]\\d* saves, then StoreException"));
        for (int i = 0; i < banks.size(); i++) {
            long saves = Long.parseLong(lines.get(i).split(" ")[0]);
            try (Tables tables = new Tables(banks.get(i))) {
                assertThat(tables.visits()).as("the visits before any recovery").containsExactly(5 * saves, saves);
            }
            assertVisits(banks.get(i), 5 * saves, saves);
        }
    }

    /** Saves to each pair of stores until that fails, prints how many saves returned, and reads again. */
    static final class SaverOnAFullDisk {
        private SaverOnAFullDisk() {}

        public static void main(String[] urls) throws Exception {
            for (int i = 0; i < urls.length; i += 2) {
                Bank bank = new Bank(List.of(urls[i], urls[i + 1]), Map.of("lockTimeout", "200ms"));
                int saves = 0;
                try (ObjectStoreCoordinator coordinator = bank.open()) {
                    try {
                        for (; saves < 100; saves++) {
                            coordinator.transaction(context -> visitBoth(context, "x".repeat(150_000)));
                        }
                    } catch (StoreException e) {
                        System.out.println(
                                saves + " saves, then " + e.getClass().getSimpleName());
                    }
                    Await.until(
                            "the full store can be read",
                            () -> catchThrowable(() -> coordinator.transaction(context -> Bank.account(context, 1, 0)))
                                    == null);
                }
            }
        }
    }
}
