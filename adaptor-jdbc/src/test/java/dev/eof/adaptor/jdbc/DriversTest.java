package dev.eof.adaptor.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Schema;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.StoreCommand;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.jdbi.v3.core.ConnectionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What the adaptor needs of particular drivers. */
class DriversTest {
    /** A driver that nothing registers with the {@link DriverManager}. */
    public static final class Unregistered extends org.h2.Driver {
        private static final String PREFIX = "jdbc:unregistered:";

        @Override
        public boolean acceptsURL(String url) {
            return url.startsWith(PREFIX);
        }

        @Override
        public Connection connect(String url, Properties properties) throws SQLException {
            return super.connect(url.replace(PREFIX, "jdbc:"), properties);
        }
    }

    @Test
    void aDriverThatOnlyTheThreadsClassLoaderListsIsFound(@TempDir Path application) throws IOException {
        Path services = Files.createDirectories(application.resolve("META-INF/services"));
        Files.write(services.resolve("java.sql.Driver"), List.of("no.such.Driver", Unregistered.class.getName()));
        ConnectionSettings settings =
                ConnectionSettings.of(TestStore.H2.newUrl().replace("jdbc:", Unregistered.PREFIX));
        assertThatThrownBy(() -> new JdbcAdaptorProvider().open(settings)).hasMessageContaining("No JDBC driver");

        Thread thread = Thread.currentThread();
        ClassLoader usual = thread.getContextClassLoader();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {application.toUri().toURL()}, usual)) {
            thread.setContextClassLoader(loader);
            try (ObjectStoreCoordinator coordinator = Herbs.open(settings)) {
                Schema.createAll(coordinator);
                Herbs.save(coordinator, 1, "Sage");
                assertThat(Herbs.fetch(coordinator, "name")).containsExactly("Sage");
            }
        } finally {
            thread.setContextClassLoader(usual);
        }
    }

    /** A driver that read the whole result first would meet the last row's failure before it gave any. */
    @ParameterizedTest
    @CsvSource({"MYSQL, false", "MYSQL, true", "MARIADB, false"})
    void rowsArriveBeforeTheQueryHasEnded(TestStore store, boolean lent) throws SQLException {
        String url = store.newUrl();
        Herbs.sql(
                url,
                "CREATE TABLE digit (n INT PRIMARY KEY)",
                "INSERT INTO digit VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)",
                "CREATE TABLE number (id INT PRIMARY KEY) SELECT a.n + 10 * b.n + 100 * c.n + 1000 * d.n AS id FROM digit a, digit b, digit c, digit d",
                "CREATE FUNCTION name_of(id INT) RETURNS TEXT READS SQL DATA RETURN (SELECT 'Sage' FROM digit WHERE id = 9999)",
                "CREATE VIEW herb AS SELECT id, name_of(id) AS name FROM number");
        List<EnterpriseObject> read = new ArrayList<>();
        try (ObjectStoreCoordinator coordinator = lent
                        ? Herbs.borrowing(() -> DriverManager.getConnection(url))
                        : Herbs.open(ConnectionSettings.of(url));
                EditingContext context = coordinator.newEditingContext()) {
            assertThatThrownBy(() -> context.stream(Herbs.ALL).forEach(read::add))
                    .hasMessageContaining("more than 1 row");
        }
        assertThat(read).isNotEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"MYSQL", "MARIADB"})
    void theOutputsOfAProcedureKeepTheirTypes(TestStore store) throws SQLException {
        String url = store.newUrl();
        Herbs.sql(url, """
                CREATE PROCEDURE facts(INOUT n INT, OUT big BIGINT, OUT price DECIMAL(5, 2), OUT name TEXT, OUT seen DATETIME)
                SET n = n + 1, big = 7, price = 1.5, name = 'Sage', seen = '2024-01-31 12:00:00'""");
        try (ObjectStoreCoordinator coordinator = Herbs.open(ConnectionSettings.of(url));
                EditingContext context = coordinator.newEditingContext()) {
            assertThat(context.fetchRawRows(Herbs.ALL.using(StoreCommand.procedure("facts", 4))))
                    .containsExactly(Map.of(
                            "n",
                            5,
                            "big",
                            7L,
                            "price",
                            new BigDecimal("1.50"),
                            "name",
                            "Sage",
                            "seen",
                            LocalDateTime.parse("2024-01-31T12:00")));
        }
    }

    /** The codes and the words are those of Firebird 3.0, which reports each of these with the same SQLSTATE. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            335544665 | violation of PRIMARY or UNIQUE KEY constraint     | UNIQUE
            335544349 | attempt to store duplicate value                  | UNIQUE
            335544466 | violation of FOREIGN KEY constraint               | FOREIGN_KEY
            335544347 | validation error for column, value "*** null ***" | NOT_NULL
            335544347 | validation error for column, value "-1"           | CHECK
            335544558 | Operation violates CHECK constraint               | CHECK
            """)
    void firebirdsCodeNamesTheKindOfABrokenConstraint(int code, String words, ConstraintException.Kind kind) {
        String url = TestStore.HSQLDB.newUrl();
        ConnectionFactory firebird = () -> {
            Connection real = DriverManager.getConnection(url);
            DatabaseMetaData metadata = real.getMetaData();
            DatabaseMetaData renamed = DriverSpy.proxy(
                    DatabaseMetaData.class,
                    (proxy, method, arguments) -> method.getName().equals("getDatabaseProductName")
                            ? "Firebird 3.0"
                            : DriverSpy.call(metadata, method, arguments));
            return DriverSpy.proxy(Connection.class, (proxy, method, arguments) -> {
                if (method.getName().equals("prepareStatement")
                        && arguments[0].toString().startsWith("INSERT")) {
                    throw new SQLException(words, "23000", code);
                }
                return method.getName().equals("getMetaData") ? renamed : DriverSpy.call(real, method, arguments);
            });
        };
        try (ObjectStoreCoordinator coordinator = Herbs.borrowing(firebird)) {
            Schema.createAll(coordinator);
            assertThatThrownBy(() -> Herbs.save(coordinator, 1, "Sage"))
                    .isInstanceOfSatisfying(
                            ConstraintException.class, e -> assertThat(e.kind()).isEqualTo(kind));
        }
    }
}
