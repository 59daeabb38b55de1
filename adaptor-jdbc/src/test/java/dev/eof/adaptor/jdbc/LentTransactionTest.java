package dev.eof.adaptor.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Schema;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.StoreException;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A connection that is lent without auto-commit keeps what its owner has done on it. */
class LentTransactionTest {
    private static final String NAMES = "SELECT name FROM herb ORDER BY id";

    private String url;

    private Connection connect(TestStore store) throws SQLException {
        url = store.newUrl();
        Connection connection = DriverManager.getConnection(url);
        Herbs.sql(connection, Herbs.TABLE);
        connection.setAutoCommit(false);
        return connection;
    }

    @OnEverySqlStore
    void aQueryJoinsTheOwnersWorkAndNothingElseDoes(TestStore store) throws SQLException {
        try (Connection owner = connect(store)) {
            for (boolean keeps : new boolean[] {false, true}) {
                Herbs.sql(owner, "INSERT INTO herb VALUES (1, 'Sage')");
                try (ObjectStoreCoordinator coordinator = Herbs.borrowing(Herbs.sharing(owner))) {
                    assertThat(Herbs.fetch(coordinator, "name")).containsExactly("Sage");
                    assertThat(Herbs.command(coordinator, NAMES)).hasSize(1);
                    assertThatThrownBy(() -> Herbs.save(coordinator, 2, "Dill"))
                            .isInstanceOf(StoreException.class)
                            .hasMessageContaining("application's own transaction");
                    assertThatThrownBy(() -> Herbs.command(coordinator, "DELETE FROM herb"))
                            .hasMessageContaining("application's own transaction");
                }
                Herbs.sql(owner, "INSERT INTO herb VALUES (3, 'Mint')");
                if (keeps) {
                    owner.commit();
                } else {
                    owner.rollback();
                }
                assertThat(Herbs.sql(url, NAMES)).isEqualTo(keeps ? List.of("Sage", "Mint") : List.of());
            }
        }
    }

    @OnEverySqlStore
    void withoutWorkOfTheOwnersEverySaveIsCommitted(TestStore store) throws SQLException {
        try (Connection owner = connect(store);
                ObjectStoreCoordinator coordinator = Herbs.borrowing(Herbs.sharing(owner))) {
            Herbs.save(coordinator, 1, "Sage");
            assertThat(Herbs.fetch(coordinator, "name")).containsExactly("Sage");
            assertThatThrownBy(() -> Herbs.save(coordinator, 1, "again")).isInstanceOf(ConstraintException.class);
            Herbs.save(coordinator, 2, "Dill");
            assertThat(Herbs.sql(url, NAMES)).containsExactly("Sage", "Dill");
            assertThat(owner.getAutoCommit()).isFalse();
        }
    }

    @Test
    void whatTheOwnerWritesDuringAStreamIsNotRolledBackWithIt() throws SQLException {
        try (Connection owner = connect(TestStore.POSTGRESQL);
                ObjectStoreCoordinator coordinator = Herbs.borrowing(Herbs.sharing(owner));
                EditingContext context = coordinator.newEditingContext()) {
            Herbs.sql(url, "INSERT INTO herb SELECT generate_series(1, 3000)");
            try (Stream<EnterpriseObject> herbs = context.stream(Herbs.ALL)) {
                assertThat(herbs.iterator().next()).isNotNull();
                Herbs.sql(owner, "INSERT INTO herb VALUES (0, 'Sage')");
            }
            owner.commit();
            assertThat(Herbs.sql(url, "SELECT name FROM herb WHERE id = 0")).containsExactly("Sage");
        }
    }

    @Test
    void settingsInAnOpenTransactionApplyToEverythingAndItsWritesAreCommitted() throws SQLException {
        url = TestStore.POSTGRESQL.newUrl();
        Herbs.sql(url, "CREATE SCHEMA north");
        try (ObjectStoreCoordinator coordinator = Herbs.borrowing(() -> {
            Connection connection = DriverManager.getConnection(url);
            connection.setAutoCommit(false);
            Herbs.sql(connection, "SET LOCAL search_path = north");
            return connection;
        })) {
            Schema.createAll(coordinator);
            Herbs.save(coordinator, 1, "Sage");
            Herbs.command(coordinator, "INSERT INTO herb VALUES (2, 'Dill')");
            Herbs.command(coordinator, "WITH new AS (INSERT INTO herb VALUES (3, 'Mint') RETURNING id) TABLE new");
            assertThat(Herbs.fetch(coordinator, "id")).containsExactlyInAnyOrder(1, 2, 3);
        }
        assertThat(Herbs.sql(url, "SELECT name FROM north.herb ORDER BY id")).containsExactly("Sage", "Dill", "Mint");
    }
}
