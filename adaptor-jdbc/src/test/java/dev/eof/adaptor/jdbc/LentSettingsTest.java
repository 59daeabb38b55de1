package dev.eof.adaptor.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.Capability;
import dev.eof.adaptor.jdbc.connection.BorrowedConnections;
import dev.eof.api.Qualifier;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.jdbi.v3.core.ConnectionFactory;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Results are right whatever a lent session is set to, and the session goes back as it came. */
class LentSettingsTest {
    private static final Instant NOON = Instant.parse("2024-01-31T12:00:00Z");

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "MYSQL"})
    void aZoneALaxModeAndALimitChangeNoValue(TestStore store) throws SQLException {
        String url = store.newUrl();
        String settings = "SELECT CONCAT_WS('|', @@time_zone, @@sql_mode, @@sql_select_limit)";
        try (Connection owner = DriverManager.getConnection(url)) {
            Herbs.sql(
                    owner,
                    "CREATE TABLE herb (id INT AUTO_INCREMENT PRIMARY KEY, name ENUM('Sage'), seen TIMESTAMP NULL)",
                    "SET time_zone = '+05:00', sql_mode = '', sql_select_limit = 1",
                    "INSERT INTO herb VALUES (7, 'Sage', '2024-01-31 17:00:00')");
            try (ObjectStoreCoordinator coordinator = Herbs.borrowing(Herbs.sharing(owner), "seen:instant");
                    EditingContext context = coordinator.newEditingContext()) {
                Herbs.save(coordinator, Map.of("id", 0, "seen", NOON));
                assertThatThrownBy(() -> Herbs.save(coordinator, 1, "Dill")).isInstanceOf(StoreException.class);
                assertThat(Herbs.fetch(coordinator, "seen")).containsExactly(NOON, NOON);
                assertThat(context.count(Herbs.ALL.where(Qualifier.parse("seen = %@", NOON))))
                        .isEqualTo(2);
                assertThat(context.fetch(Herbs.ALL.using(StoreCommand.sql("SELECT * FROM herb WHERE id = 7"))))
                        .extracting(herb -> herb.valueForKey("seen"))
                        .containsExactly(NOON);
            }
            assertThat(Herbs.sql(owner, settings)).containsExactly("+05:00||1");
            assertThat(Herbs.sql(owner, "SELECT seen FROM herb WHERE id = 0")).containsExactly("2024-01-31 17:00:00");

            try (ObjectStoreCoordinator coordinator = Herbs.borrowing(Herbs.sharing(owner), "seen:datetime")) {
                assertThat(Herbs.fetch(coordinator, "seen"))
                        .as("times without a zone, which are the session's")
                        .containsOnly(LocalDateTime.parse("2024-01-31T17:00"));
                assertThat(Herbs.command(coordinator, settings).get(0)).containsValue("+05:00||1");
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "MYSQL"})
    void aNewKeyIsNotTakenForNull(TestStore store) throws SQLException {
        try (Connection owner = DriverManager.getConnection(store.newUrl());
                ObjectStoreCoordinator coordinator = Herbs.borrowing(Herbs.sharing(owner));
                EditingContext context = coordinator.newEditingContext()) {
            Herbs.sql(
                    owner,
                    "CREATE TABLE herb (id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(9))",
                    "SET sql_auto_is_null = 1",
                    "INSERT INTO herb (name) VALUES ('Sage')");
            assertThat(context.fetch(Herbs.ALL.where(Qualifier.parse("id = nil"))))
                    .isEmpty();
            assertThat(Herbs.sql(owner, "SELECT @@sql_auto_is_null")).containsExactly("1");
        }
    }

    @Test
    void aWriteThatIsTriedAgainOnAWidenedColumnKeepsItsInstant() throws SQLException {
        try (Connection owner = DriverManager.getConnection(TestStore.MARIADB.newUrl());
                ObjectStoreCoordinator coordinator = Herbs.borrowing(Herbs.sharing(owner), "seen:instant")) {
            Herbs.sql(
                    owner,
                    "CREATE TABLE herb (id INT PRIMARY KEY, name VARCHAR(4), seen TIMESTAMP NULL)",
                    "SET time_zone = '+05:00'");
            Herbs.save(coordinator, Map.of("id", 1, "name", "Sage", "seen", NOON));
            Herbs.sql(owner, "ALTER TABLE herb MODIFY name VARCHAR(9)");
            Herbs.save(coordinator, Map.of("id", 2, "name", "Rosemary", "seen", NOON));
            assertThat(Herbs.fetch(coordinator, "seen")).containsExactly(NOON, NOON);
        }
    }

    @ParameterizedTest
    @CsvSource({"true, extended", "false, extended", "true, simple", "false, simple"})
    void doublesAreExactWherePostgresqlRoundsThem(boolean autoCommit, String mode) throws SQLException {
        String url = TestStore.POSTGRESQL.newUrl() + "&preferQueryMode=" + mode;
        Herbs.sql(
                url,
                "CREATE TABLE herb AS SELECT 1 AS id, 'Sage' AS name, 0.1::float8 + 0.2 AS weight",
                "DO 'BEGIN EXECUTE format(''ALTER DATABASE %I SET extra_float_digits = 0'', current_database()); END'");
        try (Connection owner = DriverManager.getConnection(url)) {
            owner.setAutoCommit(autoCommit);
            Herbs.sql(owner, "UPDATE herb SET name = 'Dill'");
            try (ObjectStoreCoordinator lent = Herbs.borrowing(Herbs.sharing(owner), "weight:double");
                    ObjectStoreCoordinator own = Herbs.open(ConnectionSettings.of(url), "weight:double")) {
                for (ObjectStoreCoordinator coordinator : List.of(lent, own)) {
                    assertThat(Herbs.fetch(coordinator, "weight")).containsExactly(0.1 + 0.2);
                    assertThat(Herbs.command(coordinator, "SELECT weight FROM herb")
                                    .get(0))
                            .containsValue(0.1 + 0.2);
                }
            }
            assertThat(Herbs.sql(owner, "SHOW extra_float_digits")).containsExactly("0");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "POSTGRESQL", "MARIADB", "MYSQL", "HSQLDB", "DERBY"})
    void aSecondTenantNeverReachesTheTableOfTheFirst(TestStore store) throws SQLException {
        String url = store.newUrl();
        boolean databases = store == TestStore.MARIADB || store == TestStore.MYSQL;
        List<String> tenants = new ArrayList<>();
        for (String name : List.of("NORTH", "SOUTH")) {
            String tenant =
                    databases ? Herbs.sql(store.newUrl(), "SELECT DATABASE()").get(0) : '"' + name + '"';
            if (!databases) {
                Herbs.sql(url, "CREATE SCHEMA " + tenant);
            }
            Herbs.sql(url, Herbs.TABLE.replace("herb", tenant + ".herb"));
            tenants.add(tenant);
        }
        String use = databases ? "USE " : store == TestStore.POSTGRESQL ? "SET search_path = " : "SET SCHEMA ";
        AtomicReference<String> current = new AtomicReference<>(tenants.get(0));
        ConnectionFactory routing = () -> {
            Connection connection = DriverManager.getConnection(url);
            Herbs.sql(connection, use + current.get());
            return connection;
        };
        try (ObjectStoreCoordinator first = Herbs.borrowing(routing)) {
            Herbs.save(first, 1, "Sage");
            current.set(tenants.get(1));
            assertThatThrownBy(() -> Herbs.save(first, 2, "Dill"))
                    .hasMessageContaining("a coordinator for each tenant");
            assertThatThrownBy(() -> Herbs.fetch(first, "name")).hasMessageContaining("a coordinator for each tenant");
            try (ObjectStoreCoordinator second = Herbs.borrowing(routing)) {
                Herbs.save(second, 2, "Dill");
                assertThat(Herbs.fetch(second, "name")).containsExactly("Dill");
            }
            current.set(tenants.get(0));
            assertThat(Herbs.fetch(first, "name")).containsExactly("Sage");
        }
    }

    /** A save across stores must then look outside its transaction for what an earlier one still owes. */
    @ParameterizedTest
    @ValueSource(ints = {Connection.TRANSACTION_READ_COMMITTED, Connection.TRANSACTION_REPEATABLE_READ})
    void aStricterIsolationIsKeptAndDeclared(int level) throws SQLException {
        try (Connection owner = DriverManager.getConnection(TestStore.POSTGRESQL.newUrl())) {
            owner.setTransactionIsolation(level);
            ConnectionSettings settings = ConnectionSettings.of("lent");
            try (Adaptor adaptor = new JdbcAdaptor(
                    new BorrowedConnections(Jdbi.create(owner), settings, Dialects.PROVIDERS), settings)) {
                assertThat(adaptor.capabilities().contains(Capability.SNAPSHOT_ISOLATION))
                        .isEqualTo(level == Connection.TRANSACTION_REPEATABLE_READ);
            }
            assertThat(owner.getTransactionIsolation()).isEqualTo(level);
        }
    }

    @Test
    void aTableThatTenantsShareServesThemAll() throws SQLException {
        try (Connection owner = DriverManager.getConnection(TestStore.POSTGRESQL.newUrl());
                ObjectStoreCoordinator coordinator = Herbs.borrowing(Herbs.sharing(owner))) {
            Herbs.sql(
                    owner,
                    Herbs.TABLE,
                    "CREATE SCHEMA north",
                    "CREATE SCHEMA south",
                    "SET search_path = north, public");
            Herbs.save(coordinator, 1, "Sage");
            Herbs.sql(owner, "SET search_path = south, public");
            assertThat(Herbs.fetch(coordinator, "name")).containsExactly("Sage");
        }
    }

    @Test
    void aLenderThatChangesTheDatabaseIsFollowedWithOneWarning() throws SQLException {
        AtomicReference<String> url = new AtomicReference<>(TestStore.H2.newUrl());
        try (Warnings warnings = new Warnings();
                ObjectStoreCoordinator coordinator = Herbs.borrowing(() -> DriverManager.getConnection(url.get()))) {
            for (int id = 1; id <= 3; id++) {
                Herbs.sql(url.get(), Herbs.TABLE);
                Herbs.save(coordinator, id, "Sage");
                assertThat(Herbs.fetch(coordinator, "id")).containsExactly(id);
                url.set(TestStore.H2.newUrl());
            }
            assertThat(warnings.messages()).singleElement().asString().contains("a coordinator for each tenant");
        }
    }
}
