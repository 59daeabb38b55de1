package dev.eof.adaptor.jdbc;

import static dev.eof.adaptor.jdbc.Migrated.entity;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.eof.access.Migration;
import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.Migrator;
import dev.eof.api.FetchSpecification;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.PgBouncer;
import dev.eof.testing.TestStore;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.h2.tools.Server;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One migration at a time, on any kind of connection, and whatever becomes of its process. */
class MigrationLockTest {
    private static final String OLD = entity("Item", "", "id:int", "n:int");
    private static final String NEW = entity("Item", "'indexes': [['m']]", "id:int", "n:long", "m:int!=1");

    /** Holds the lock of the database at a URL until it is killed. */
    static final class Holder {
        private Holder() {}

        public static void main(String[] arguments) throws IOException {
            new JdbcAdaptorProvider()
                    .open(ConnectionSettings.of(arguments[0]))
                    .openMigrator()
                    .orElseThrow()
                    .lock("m");
            System.out.println("locked");
            System.exit(System.in.read());
        }
    }

    private static CompletableFuture<List<Migration.Step>> start(ObjectStoreCoordinator coordinator) {
        return CompletableFuture.supplyAsync(() -> Migration.of(coordinator).run(), work -> new Thread(work).start());
    }

    private static void assertWaits(CompletableFuture<?> run) {
        assertThatThrownBy(() -> run.get(300, TimeUnit.MILLISECONDS)).isInstanceOf(TimeoutException.class);
    }

    /** A second run that starts during the first waits beyond every timeout, and finds nothing to do. */
    private static void assertSecondWaits(ObjectStoreCoordinator first, String url) {
        try (ObjectStoreCoordinator second = Migrated.open(
                ConnectionSettings.of(url).with("lockTimeout", "100ms").with("queryTimeout", "100ms"), NEW)) {
            List<CompletableFuture<List<Migration.Step>>> rival = new ArrayList<>();
            assertThat(Migration.of(first).run((step, rows) -> {
                        if (rival.isEmpty()) {
                            rival.add(start(second));
                            assertWaits(rival.get(0));
                        }
                    }))
                    .isNotEmpty();
            assertThat(rival.get(0).join()).isEmpty();
        }
    }

    @OnEveryDialect
    void aLentPoolOfOneConnectionIsEnoughAndKeepsOthersWaiting(TestStore store) {
        Migrated database = new Migrated(store);
        database.create(OLD);
        try (HikariDataSource pool = new HikariDataSource()) {
            pool.setJdbcUrl(database.url);
            pool.setMaximumPoolSize(1);
            pool.setAutoCommit(false);
            pool.setConnectionTimeout(2000);
            try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.builder(Migrated.model(NEW))
                    .store("m", JdbcAdaptorProvider.using(pool))
                    .open()) {
                assertSecondWaits(coordinator, database.url);
                coordinator.transaction(context ->
                        assertThat(context.count(FetchSpecification.of("Item"))).isZero());
            }
        }
    }

    @Test
    void behindAPoolerItNeedsTwoSessions() {
        Migrated database = new Migrated(TestStore.POSTGRESQL);
        database.create(OLD);
        try (PgBouncer pooler = PgBouncer.before(database.url, "transaction", 1);
                ObjectStoreCoordinator coordinator =
                        Migrated.open(ConnectionSettings.of(pooler.url()).with("lockTimeout", "100ms"), NEW)) {
            assertThatThrownBy(() -> Migration.of(coordinator).run()).hasMessageContaining("pool size");
        }
        try (PgBouncer pooler = PgBouncer.before(database.url, "transaction", 3);
                ObjectStoreCoordinator coordinator =
                        Migrated.open(ConnectionSettings.of(pooler.url()).with("poolSize", "1"), NEW)) {
            assertSecondWaits(coordinator, pooler.url());
            assertThat(
                            database.sql(
                                    "SELECT 1 FROM pg_locks JOIN pg_database d ON d.oid = database WHERE locktype = 'advisory' AND datname = current_database()"))
                    .isEmpty();
        }
    }

    private static void assertFreedByDeath(String url) throws Exception {
        Migrated database = new Migrated(url);
        database.create(OLD);
        try (ObjectStoreCoordinator coordinator = database.open(NEW)) {
            assertThat(Migration.of(coordinator).steps()).isNotEmpty();
            Process holder = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-XX:TieredStopAtLevel=1",
                            "-cp",
                            System.getProperty("jdk.module.path", "")
                                    + java.io.File.pathSeparator
                                    + System.getProperty("java.class.path"),
                            Holder.class.getName(),
                            url)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            try (BufferedReader said = holder.inputReader(StandardCharsets.UTF_8)) {
                assertThat(said.readLine()).isEqualTo("locked");
                CompletableFuture<List<Migration.Step>> run = start(coordinator);
                assertWaits(run);
                holder.destroyForcibly();
                assertThat(run.get(1, TimeUnit.MINUTES)).isNotEmpty();
            } finally {
                holder.destroyForcibly();
            }
        }
    }

    @Test
    void deathFreesTheLockOfSqlite(@TempDir Path folder) throws Exception {
        assertFreedByDeath("jdbc:sqlite:" + folder.resolve("shop.db"));
        assertThat(folder).isDirectoryNotContaining("glob:**migration*");
    }

    @Test
    void deathFreesTheLockOfH2OverTcp() throws Exception {
        String name = "mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1";
        Herbs.sql("jdbc:h2:" + name, "SELECT 1");
        Server server = Server.createTcpServer("-tcpPort", "0", "-tcpDaemon").start();
        try {
            assertFreedByDeath("jdbc:h2:tcp://127.0.0.1:" + server.getPort() + "/" + name);
        } finally {
            server.stop();
        }
    }

    @OnEveryDialect
    void aStepGivesUpBehindAnOpenTransaction(TestStore store) throws SQLException {
        Migrated database = new Migrated(store);
        database.create(OLD);
        try (Connection rival = DriverManager.getConnection(database.url);
                ObjectStoreCoordinator coordinator =
                        Migrated.open(ConnectionSettings.of(database.url).with("lockTimeout", "100ms"), NEW)) {
            rival.setAutoCommit(false);
            Herbs.sql(rival, "INSERT INTO item VALUES (1, 1)");
            assertThatThrownBy(() -> Migration.of(coordinator).run()).hasMessageContaining("lockTimeout");
            rival.commit();
            assertThat(Migration.of(coordinator).run()).isNotEmpty();
        }
    }

    @Test
    void aSlowStepOutlastsTheQueryTimeoutAndItsDeadClient() throws Exception {
        Migrated database = new Migrated(TestStore.POSTGRESQL);
        database.create(OLD);
        database.sql(
                "INSERT INTO item VALUES (1, NULL)",
                "CREATE FUNCTION slow() RETURNS trigger AS $$ BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END $$ LANGUAGE plpgsql",
                "CREATE TRIGGER slow BEFORE UPDATE ON item FOR EACH ROW EXECUTE FUNCTION slow()");
        String filled = entity("Item", "", "id:int", "n:int!=1");
        List<Connection> lent = new java.util.concurrent.CopyOnWriteArrayList<>();
        try (Connection gate = DriverManager.getConnection(database.url);
                ObjectStoreCoordinator dying = ObjectStoreCoordinator.builder(Migrated.model(filled)
                                .withConnection(
                                        "m",
                                        ConnectionSettings.of(database.url)
                                                .with("queryTimeout", "100ms")
                                                .with("lockTimeout", "1m")))
                        .store("m", JdbcAdaptorProvider.using(Jdbi.create(() -> {
                            lent.add(0, DriverManager.getConnection(database.url));
                            return lent.get(0);
                        })))
                        .open();
                ObjectStoreCoordinator next = database.open(filled)) {
            Herbs.sql(gate, "SELECT pg_advisory_lock(1)");
            CompletableFuture<?> first = start(dying);
            while (!first.isDone()
                    && Herbs.sql(
                                    gate,
                                    "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'")
                            .isEmpty()) {
                Thread.sleep(10);
            }
            assertWaits(first);
            for (Connection connection : lent) {
                connection.abort(Runnable::run);
            }
            AtomicBoolean began = new AtomicBoolean();
            CompletableFuture<?> second =
                    CompletableFuture.runAsync(() -> Migration.of(next).run((step, rows) -> began.set(true)));
            assertWaits(second);
            assertThat(began).isFalse();
            Herbs.sql(gate, "SELECT pg_advisory_unlock(1)");
            second.get(1, TimeUnit.MINUTES);
            assertThat(database.sql("SELECT n FROM item")).containsExactly("1");
        }
    }

    @Test
    void anInterruptEndsTheWait() {
        ConnectionSettings settings = ConnectionSettings.of(TestStore.H2.newUrl());
        try (Adaptor adaptor = new JdbcAdaptorProvider().open(settings);
                Migrator first = adaptor.openMigrator().orElseThrow();
                Migrator second = adaptor.openMigrator().orElseThrow()) {
            first.lock("m");
            CompletableFuture.runAsync(
                    Thread.currentThread()::interrupt, CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS));
            assertThatThrownBy(() -> second.lock("m")).isInstanceOf(StoreException.class);
            assertThat(Thread.interrupted()).isTrue();
        }
    }
}
