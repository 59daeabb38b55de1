package dev.eof.conformance.saving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.zaxxer.hikari.HikariDataSource;
import dev.eof.access.Schema;
import dev.eof.adaptor.jdbc.JdbcAdaptorProvider;
import dev.eof.adaptor.mongodb.MongoAdaptorProvider;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.model.ModelGroup;
import dev.eof.conformance.support.GraphTest;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Stores on an application's own pool or client, which stay open and as they were. */
class OwnConnectionsTest extends GraphTest {
    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB"})
    void aDataSourceBesideAMongoClient(TestStore store) throws SQLException {
        String mongodb = TestStore.MONGODB.newUrl();
        try (HikariDataSource pool = new HikariDataSource();
                MongoClient client = MongoClients.create(mongodb)) {
            pool.setJdbcUrl(store.newUrl());
            pool.setAutoCommit(false);
            pool.setMaximumPoolSize(3);
            models = ModelGroup.parse(resource("org"), resource("staff"), resource("work"));
            String database = new ConnectionString(mongodb).getDatabase();
            try (ObjectStoreCoordinator own = open(pool, client, database)) {
                Schema.createAll(own);
                own.transaction(other -> {
                    EnterpriseObject sales = create(other, "Department", "Sales");
                    create(other, "Project", "Launch", "department", sales);
                    create(other, "Employee", "Ann", "salary", 50_000, "department", sales);
                });
                own.transaction(other -> named(other, "Department", "Sales").takeValueForKey(5, "budget"));
                assertThatThrownBy(() -> own.transaction(other -> {
                            named(other, "Department", "Sales").takeValueForKey(1, "budget");
                            create(other, "Department", "Sales");
                        }))
                        .as("a save that fails after its first write")
                        .isInstanceOf(ConstraintException.class);
                own.transaction(other -> assertThat(
                                names(
                                        other.fetch(
                                                FetchSpecification.of("Employee")
                                                        .where(
                                                                Qualifier.parse(
                                                                        "department.budget > 4.5 and department.projects.name caseInsensitiveLike 'l*'")))))
                        .containsExactly("Ann"));
            }
            assertThat(pool.getHikariPoolMXBean().getActiveConnections()).isZero();
            try (Connection connection = pool.getConnection()) {
                assertThat(connection.getAutoCommit()).isFalse();
            }
            assertThat(client.getDatabase(database).getCollection("Employee").countDocuments())
                    .isOne();
        }
    }

    private ObjectStoreCoordinator open(DataSource dataSource, MongoClient client, String database) {
        var sql = JdbcAdaptorProvider.using(dataSource);
        var coordinator = ObjectStoreCoordinator.builder(models)
                .store("org", sql)
                .store("work", sql)
                .store("staff", MongoAdaptorProvider.using(client, database))
                .open();
        return coordinator;
    }
}
