package dev.eof.adaptor.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.LockException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.PgBouncer;
import dev.eof.testing.TestStore;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Behind a pooler, each transaction may get another session, which other programs use too. */
class PgBouncerTest {
    private static final String SETTINGS = """
            SELECT concat_ws('|', current_setting('transaction_isolation'), current_setting('lock_timeout'),
              current_setting('extra_float_digits'), current_setting('synchronous_commit'),
              (SELECT count(*) FROM pg_prepared_statements), (SELECT count(*) FROM pg_listening_channels()))""";

    private String direct;

    @BeforeEach
    void createTable() throws SQLException {
        direct = TestStore.POSTGRESQL.newUrl();
        Herbs.sql(direct, "CREATE TABLE herb (id INT PRIMARY KEY, name TEXT, weight FLOAT8)");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSaveThatReturnsIsStoredOnWhicheverSessionItGets(boolean lent) throws SQLException {
        try (PgBouncer pooler = PgBouncer.before(direct, "transaction", 2);
                Connection owner = DriverManager.getConnection(pooler.url());
                Connection other = DriverManager.getConnection(pooler.url());
                Connection report = DriverManager.getConnection(pooler.url() + "&prepareThreshold=0")) {
            // The driver gives the first COMMIT and the first ROLLBACK of two connections the same name.
            owner.setAutoCommit(false);
            Herbs.sql(owner, "SELECT 1");
            owner.commit();
            try (ObjectStoreCoordinator coordinator =
                    lent ? Herbs.borrowing(Herbs.sharing(owner)) : Herbs.open(ConnectionSettings.of(pooler.url()))) {
                for (int id = 1; id <= 7; id++) {
                    Herbs.save(coordinator, id, "Sage");
                }
                report.setAutoCommit(false);
                Herbs.sql(report, "SELECT 1");
                other.setAutoCommit(false);
                Herbs.sql(other, "SELECT 1");
                other.rollback();
                Herbs.save(coordinator, 8, "Dill");
            }
        }
        assertThat(Herbs.sql(direct, "SELECT id FROM herb")).hasSize(8);
    }

    @Test
    void eofAndTheNextClientEachHaveTheirOwnSettings() throws SQLException {
        Herbs.sql(
                direct,
                "CREATE FUNCTION note() RETURNS trigger AS $$ BEGIN NEW.name = (" + SETTINGS
                        + "); RETURN NEW; END $$ LANGUAGE plpgsql",
                "CREATE TRIGGER note BEFORE INSERT ON herb FOR EACH ROW EXECUTE FUNCTION note()");
        try (PgBouncer pooler = PgBouncer.before(direct, "transaction", 1)) {
            Herbs.sql(
                    pooler.url(),
                    "SET default_transaction_isolation = serializable",
                    "SET extra_float_digits = 0",
                    "SET synchronous_commit = off");
            ConnectionSettings settings = ConnectionSettings.of(pooler.url()).with("watchChanges", "true");
            try (Warnings warnings = new Warnings();
                    ObjectStoreCoordinator coordinator = Herbs.open(settings, "weight:double");
                    EditingContext context = coordinator.newEditingContext()) {
                Herbs.save(coordinator, Map.of("id", 1, "weight", 0.1 + 0.2));
                for (int i = 0; i < 7; i++) {
                    assertThat(context.fetchRawRows(Herbs.ALL.limit(1).rawRows("name", "weight")))
                            .containsExactly(Map.of("name", "read committed|10s|3|on|0|0", "weight", 0.1 + 0.2));
                }
                assertThat(Herbs.fetch(coordinator, "weight")).containsExactly(0.1 + 0.2);
                assertThat(Herbs.sql(pooler.url(), SETTINGS)).containsExactly("serializable|0|0|off|0|0");
                assertThat(warnings.messages()).singleElement().asString().contains("watchChanges hears nothing");
            }
        }
    }

    @Test
    void theLockTimeoutEndsASaveAndAFetch() throws SQLException {
        try (PgBouncer pooler = PgBouncer.before(direct, "transaction", 2);
                ObjectStoreCoordinator coordinator = Herbs.open(ConnectionSettings.of(pooler.url())
                        .with("lockTimeout", "100ms")
                        .with("queryTimeout", "1m"));
                EditingContext context = coordinator.newEditingContext();
                Connection rival = DriverManager.getConnection(pooler.url())) {
            Herbs.save(coordinator, 1, "Sage");
            rival.setAutoCommit(false);
            Herbs.sql(rival, "LOCK TABLE herb");
            assertThatThrownBy(() -> Herbs.save(coordinator, 2, "Dill")).isInstanceOf(LockException.class);
            assertThatThrownBy(() -> context.find("Herb", 3)).isInstanceOf(LockException.class);
            assertThatThrownBy(() -> context.count(Herbs.ALL)).isInstanceOf(LockException.class);
        }
    }

    @Test
    void inSessionModeChangesAreHeard() throws Exception {
        try (Warnings warnings = new Warnings();
                PgBouncer pooler = PgBouncer.before(direct, "session", 9);
                ObjectStoreCoordinator writer =
                        Herbs.open(ConnectionSettings.of(direct).with("watchChanges", "true"))) {
            Herbs.save(writer, 1, "Sage");
            try (ObjectStoreCoordinator watcher =
                            Herbs.open(ConnectionSettings.of(pooler.url()).with("watchChanges", "true"));
                    EditingContext context = watcher.newEditingContext()) {
                EnterpriseObject herb = context.find("Herb", 1).orElseThrow();
                writer.transaction(other -> other.find("Herb", 1).orElseThrow().takeValueForKey("Dill", "name"));
                for (int i = 0; i < 3000 && "Sage".equals(herb.valueForKey("name")); i++) {
                    Thread.sleep(20);
                }
                assertThat(herb.valueForKey("name")).isEqualTo("Dill");
            }
            assertThat(warnings.messages()).isEmpty();
        }
    }
}
