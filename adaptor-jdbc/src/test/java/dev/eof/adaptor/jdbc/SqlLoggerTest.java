package dev.eof.adaptor.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Schema;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.StoreCommand;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.statement.SqlLogger;
import org.jdbi.v3.core.statement.StatementContext;
import org.junit.jupiter.api.Test;

/** An application that lends its own {@link Jdbi} sees EOF's statements in its logger. */
class SqlLoggerTest {
    /** JDBI would take the name of the column for a parameter and a template. */
    private static final ModelGroup MODELS =
            ModelGroup.parse("""
            {"formatVersion": 1, "name": "m", "connection": {"url": "jdbc:h2:mem:"}, "entities": [%s, %s, %s]}""".formatted(entity("identity"), entity("sequence"), entity("counter")));

    private static final List<String> ENTITIES = List.of("By_identity", "By_sequence", "By_counter");

    private final Recorder logger = new Recorder();
    private final DriverSpy driver = new DriverSpy();

    private static String entity(String generator) {
        return """
                {"name": "By_%s", "keyGenerator": "%s", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"},
                  {"name": "name", "externalName": "a :x <y> ?", "type": "string", "width": 9}]}""".formatted(generator, generator);
    }

    private ObjectStoreCoordinator open(TestStore store, SqlLogger sqlLogger) {
        String url = store.newUrl();
        Jdbi jdbi = Jdbi.create(() -> driver.watch(DriverManager.getConnection(url)))
                .setSqlLogger(sqlLogger);
        ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.builder(MODELS)
                .store("m", JdbcAdaptorProvider.using(jdbi))
                .open();
        Schema.createAll(coordinator);
        return coordinator;
    }

    private static void insertUpdateAndDelete(ObjectStoreCoordinator coordinator, String entity) {
        coordinator.transaction(context -> List.of("ann", "bob", "cy")
                .forEach(name -> context.create(entity).takeValueForKey(name, "name")));
        coordinator.transaction(context -> {
            List<EnterpriseObject> found =
                    context.fetch(FetchSpecification.of(entity).where(Qualifier.parse("name != 'cy'")));
            assertThat(found).hasSize(2).allSatisfy(object -> object.takeValueForKey("secret", "name"));
        });
        coordinator.transaction(context -> {
            assertThat(context.count(FetchSpecification.of(entity))).isEqualTo(3);
            context.fetch(FetchSpecification.of(entity).locking()).forEach(context::deleteObject);
        });
    }

    @OnEverySqlStore
    void theLoggerSeesExactlyWhatTheDriverExecutes(TestStore store) {
        try (ObjectStoreCoordinator coordinator = open(store, logger)) {
            ENTITIES.forEach(entity -> insertUpdateAndDelete(coordinator, entity));
            assertThat(raw(
                            coordinator,
                            StoreCommand.sql(SqlStores.STANDARD.contains(store) ? "VALUES ':a ?'" : "SELECT ':a ?'")))
                    .singleElement()
                    .satisfies(row -> assertThat(row.values()).containsExactly(":a ?"));
        }
        assertThat(logger.begun).isEqualTo(driver.executed());
        assertThat(logger.ended).isEqualTo(logger.begun);
        for (String part : List.of(
                "CREATE TABLE",
                "INSERT INTO",
                "UPDATE",
                "DELETE FROM",
                "SELECT t0.",
                "COUNT(*)",
                "EO_PK_TABLE",
                ":a ?")) {
            assertThat(logger.begun).anyMatch(sql -> sql.contains(part), part);
        }
        assertThat(logger.bindings).noneMatch(binding -> binding.contains("secret"));
    }

    @Test
    void routinesAndTheirCursorsAreLogged() {
        try (ObjectStoreCoordinator coordinator = open(TestStore.POSTGRESQL, logger)) {
            raw(
                    coordinator,
                    StoreCommand.sql(
                            "CREATE PROCEDURE one(OUT c refcursor) AS 'BEGIN OPEN c FOR SELECT 1 AS a; END' LANGUAGE plpgsql"));
            assertThat(raw(coordinator, StoreCommand.procedure("one"))).containsExactly(Map.of("a", 1));
        }
        assertThat(logger.begun)
                .isEqualTo(driver.executed())
                .anyMatch(sql -> sql.contains("pg_proc"))
                .anyMatch(sql -> sql.startsWith("CALL"))
                .anyMatch(sql -> sql.startsWith("FETCH ALL"));
    }

    @Test
    void aCallWithOutputParametersIsLogged() {
        try (ObjectStoreCoordinator coordinator = open(TestStore.MARIADB, logger)) {
            raw(coordinator, StoreCommand.sql("CREATE PROCEDURE two(n INT, OUT m INT) SET m = n + 1"));
            assertThat(raw(coordinator, StoreCommand.procedure("two", 4))).containsExactly(Map.of("m", 5));
        }
        assertThat(logger.begun).isEqualTo(driver.executed()).anyMatch(sql -> sql.startsWith("{CALL"));
    }

    @OnEverySqlStore
    void aFailureIsLoggedAndKeepsItsMeaning(TestStore store) {
        try (ObjectStoreCoordinator coordinator = open(store, logger)) {
            Runnable insert = () -> coordinator.transaction(
                    context -> context.create("By_counter").takeValueForKey(7, "id"));
            insert.run();
            assertThatThrownBy(insert::run).isInstanceOf(ConstraintException.class);
        }
        assertThat(logger.failed).singleElement().asString().startsWith("INSERT INTO");
    }

    /** SQLite's transactions are statements too, so the logger could otherwise keep a lock from being released. */
    @Test
    void aLoggerThatThrowsStopsNothing() {
        SqlLogger broken = new SqlLogger() {
            @Override
            public void logBeforeExecution(StatementContext context) {
                if (context.getRawSql().equals("COMMIT")) {
                    throw new IllegalStateException();
                }
            }
        };
        try (ObjectStoreCoordinator coordinator = open(TestStore.SQLITE, broken)) {
            insertUpdateAndDelete(coordinator, "By_identity");
        }
        assertThat(driver.executed()).contains("COMMIT");
    }

    private static List<Map<String, Object>> raw(ObjectStoreCoordinator coordinator, StoreCommand command) {
        try (var context = coordinator.newEditingContext()) {
            return context.fetchRawRows(FetchSpecification.of("By_counter").using(command));
        }
    }

    /** Reads the text in each of the ways that loggers do. */
    private static final class Recorder implements SqlLogger {
        private final List<String> begun = new ArrayList<>();
        private final List<String> ended = new ArrayList<>();
        private final List<String> failed = new ArrayList<>();
        private final List<String> bindings = new ArrayList<>();

        @Override
        public void logBeforeExecution(StatementContext context) {
            begun.add(context.getParsedSql().getSql());
            bindings.add(context.getBinding().toString());
        }

        @Override
        public void logAfterExecution(StatementContext context) {
            if (context.getCompletionMoment() != null) {
                ended.add(context.getRenderedSql());
            }
        }

        @Override
        public void logException(StatementContext context, SQLException failure) {
            failed.add(context.getRawSql());
        }
    }
}
