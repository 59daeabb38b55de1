package dev.eof.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import dev.eof.api.ConstraintException;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.statement.SqlLogger;
import org.jdbi.v3.core.statement.StatementContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.flyway.autoconfigure.FlywayAutoConfiguration;
import org.springframework.boot.health.contributor.CompositeHealthContributor;
import org.springframework.boot.health.contributor.HealthContributor;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.jdbc.autoconfigure.DataSourceInitializationAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.ClassPathResource;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.HeuristicCompletionException;
import org.springframework.transaction.InvalidIsolationLevelException;
import org.springframework.transaction.TransactionTimedOutException;
import org.springframework.transaction.annotation.Isolation;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import tools.jackson.databind.json.JsonMapper;

/** What the starter makes of the settings, the application's beans and the class path. */
class SettingsTest {
    private final ApplicationContextRunner plain = new ApplicationContextRunner()
            .withUserConfiguration(Shop.WithoutJdbc.class)
            .withPropertyValues(
                    "eof.models=classpath:shop.json,orders.json",
                    "eof.connections.orders.url=" + TestStore.CSV.newUrl(),
                    "eof.schema=create");
    private final ApplicationContextRunner ownPool =
            plain.withPropertyValues("eof.connections.shop.url=" + TestStore.H2.newUrl());
    private final ApplicationContextRunner withJdbc = plain.withUserConfiguration(Shop.WithJdbc.class)
            .withPropertyValues("spring.datasource.url=" + TestStore.H2.newUrl());

    @Test
    void doesNothingWithoutModels() {
        new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(EofAutoConfiguration.class))
                .run(beans -> assertThat(beans).hasNotFailed().doesNotHaveBean(EditingContexts.class));
    }

    @Test
    void closesTheCoordinatorAndRefusesAnIsolationLevelThatWouldMeanNothing() {
        AtomicReference<ObjectStoreCoordinator> coordinator = new AtomicReference<>();
        ownPool.withPropertyValues("eof.schema=migrate").run(beans -> {
            Shop shop = new Shop(beans);
            coordinator.set(shop.coordinator);
            shop.run(() -> shop.order("a").takeValueForKey(shop.product("a"), "product"));
            assertThat(shop.everything()).containsExactly("a", "a");
            assertThatThrownBy(
                            () -> shop.run(terms -> terms.setIsolationLevel(Isolation.SERIALIZABLE.value()), () -> {}))
                    .isInstanceOf(InvalidIsolationLevelException.class);
        });
        assertThatThrownBy(coordinator.get()::newEditingContext).hasMessageContaining("closed");
    }

    @Test
    void settingsAreFoundInAnySpelling() {
        Map<String, Object> variables =
                Map.of("EOF_CONNECTIONS_SHOP_LOCKTIMEOUT", "3s", "EOF_CONNECTIONS_SHOP_POOL_SIZE", "7");
        ownPool.withPropertyValues("eof.connections.shop.query-timeout=4s", "eof.connections.shop.connectTimeout=5s")
                .withInitializer(beans -> beans.getEnvironment()
                        .getPropertySources()
                        .addFirst(new SystemEnvironmentPropertySource("test-systemEnvironment", variables)))
                .run(beans -> assertThat(new Shop(beans)
                                .coordinator
                                .modelGroup()
                                .model("shop")
                                .connection()
                                .asMap())
                        .containsEntry("lockTimeout", "3s")
                        .containsEntry("poolSize", "7")
                        .containsEntry("queryTimeout", "4s")
                        .containsEntry("connectTimeout", "5s"));
    }

    @Test
    void aVariableMaySpellAModelsNameWithUnderscores() {
        ModelGroup models =
                ModelGroup.parse("{\"name\": \"my\", \"entities\": []}", "{\"name\": \"My-Shop\", \"entities\": []}");
        // Spring binds EOF_CONNECTIONS_MY_SHOP_LOCK_TIMEOUT like this.
        ModelGroup changed = ConnectionOverrides.apply(models, Map.of("my", Map.of("shop.lock.timeout", "3s")));
        assertThat(changed.model("My-Shop").connection().get("lockTimeout")).hasValue("3s");
    }

    @Test
    void aTransactionIsNamedAfterItsMethod() {
        ownPool.run(beans -> assertThat(beans.getBean(Shop.Methods.class)
                        .required(TransactionSynchronizationManager::getCurrentTransactionName))
                .endsWith("Methods.required"));
    }

    @Test
    void aTimeoutEndsTheWaitForAOneWriterStore() {
        ownPool.run(beans -> {
            Shop shop = new Shop(beans);
            shop.run(() -> {
                shop.order("holder");
                shop.context().saveChanges();
                assertThatThrownBy(() -> shop.elsewhere(unused -> {
                            shop.run(terms -> terms.setTimeout(1), () -> shop.order("late"));
                            return true;
                        }))
                        .hasCauseInstanceOf(TransactionTimedOutException.class)
                        .hasMessageContaining("still locked after 1000 ms");
            });
        });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            eof.models=classpath:none.json                 | classpath:none.json, which does not exist
            eof.connections.shopp.user=a                   | The models are [shop, orders]
            eof.connections.shop.url=spring:pool           | the bean 'pool', which does not exist
            eof.connections.shop.url=spring:environment    | not a DataSource
            eof.connections.shop.url=spring://a:secret@b   | the name of a bean
            eof.connections.shop.url=cassandra://a:secret@b | no adaptor takes 'cassandra:'
            """)
    void badSettingsStopTheStart(String setting, String message) {
        ownPool.withPropertyValues("eof.schema=none", setting)
                .run(beans -> assertThat(beans)
                        .getFailure()
                        .hasMessageContaining(message)
                        .hasMessageNotContaining("secret"));
    }

    @Test
    void aModelFileKeepsItsFolder(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("towns.json"), """
                {"name": "towns", "connection": {"url": "csv:data"}, "entities": [
                  {"name": "Town", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}]}]}""");
        ownPool.withPropertyValues("eof.models=classpath:shop.json,classpath*:orders.json," + folder.toUri() + "*.json")
                .run(beans -> assertThat(folder.resolve("data/Town.csv")).exists());
    }

    @Test
    void givesWayToTheApplicationsBeans() {
        ModelGroup models =
                ModelGroup.loadResources(getClass().getResource("/shop.json")).withUrl("shop", TestStore.H2.newUrl());
        new ApplicationContextRunner()
                .withUserConfiguration(Shop.WithoutJdbc.class)
                .withPropertyValues("eof.schema=create")
                .withBean(ObjectStoreCoordinator.class, () -> ObjectStoreCoordinator.open(models))
                .run(beans -> {
                    Shop shop = new Shop(beans);
                    shop.run(() -> shop.product("a"));
                    assertThat(shop.stored("Product", "name")).containsExactly("a");
                });
        DataSource other = new DriverManagerDataSource(TestStore.H2.newUrl());
        ownPool.withBean(JdbcTransactionManager.class, () -> new JdbcTransactionManager(other))
                .run(beans -> {
                    Shop shop = new Shop(beans);
                    assertThatThrownBy(() -> shop.run(shop::context))
                            .hasMessageContaining("another transaction manager");
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"plainJdbi", "awareJdbi"})
    void aBorrowedJdbiSharesTheTransactionAndKeepsItsLogger(String name) {
        List<String> logged = new CopyOnWriteArrayList<>();
        BeanPostProcessor logging = new BeanPostProcessor() {
            @Override
            public Object postProcessBeforeInitialization(Object bean, String unused) {
                return !(bean instanceof Jdbi jdbi)
                        ? bean
                        : jdbi.setSqlLogger(new SqlLogger() {
                            @Override
                            public void logBeforeExecution(StatementContext statement) {
                                logged.add(statement.getRawSql());
                            }
                        });
            }
        };
        withJdbc.withBean(BeanPostProcessor.class, () -> logging)
                .withPropertyValues("eof.connections.shop.url=spring:" + name)
                .run(beans -> {
                    Shop shop = new Shop(beans);
                    shop.run(() -> {
                        shop.product("a");
                        shop.context().saveChanges();
                        shop.jdbc().update("insert into note select name from product");
                    });
                    assertThat(shop.everything()).containsExactly("a", "a");
                    assertThat(logged).anyMatch(sql -> sql.matches("(?i)insert into \\S*product.*"));
                });
    }

    @Test
    void borrowsAMongoClient() {
        String url = TestStore.MONGODB.newUrl();
        ownPool.withBean("mongo", MongoClient.class, () -> MongoClients.create(url))
                .withPropertyValues("eof.connections.orders.url=spring:mongo", "spring.mongodb.uri=" + url)
                .run(beans -> {
                    Shop shop = new Shop(beans);
                    shop.run(() -> shop.order("a").takeValueForKey(shop.product("a"), "product"));
                    assertThat(beans.getBean(MongoClient.class)
                                    .getDatabase(URI.create(url).getPath().substring(1))
                                    .getCollection("orders")
                                    .countDocuments())
                            .isEqualTo(1);
                });
    }

    @Test
    void aPrimarySourceThatNoModelUsesCommitsOnceEofHasWritten() {
        withJdbc.withPropertyValues("eof.connections.shop.url=" + TestStore.H2.newUrl())
                .run(beans -> {
                    Shop shop = new Shop(beans);
                    shop.jdbc().execute("create table note (words varchar(9))");
                    shop.run(() -> shop.writeAll("a"));
                    shop.run(() -> shop.note("b"));
                    shop.rollBack(() -> shop.writeAll("c"));
                    assertThatThrownBy(() -> shop.run(() -> shop.writeAll("a")))
                            .isInstanceOf(DuplicateKeyException.class);
                    assertThat(shop.jdbc().queryForList("select words from note", String.class))
                            .containsExactly("a", "b");
                    assertThat(shop.everything()).containsExactly("a", "a");
                    shop.assertIdle();
                });
    }

    @Test
    void aCommitThatFailsAfterThatOfSuchASourceIsReportedAsMixed() {
        String products = TestStore.POSTGRESQL.newUrl();
        withJdbc.withPropertyValues("eof.connections.shop.url=" + products).run(beans -> {
            Shop shop = new Shop(beans);
            shop.jdbc().execute("create table note (words varchar(9))");
            new JdbcTemplate(new DriverManagerDataSource(products))
                    .execute("alter table product add unique (stock) initially deferred");
            List<Integer> outcomes = new ArrayList<>();
            assertThatThrownBy(() -> shop.run(() -> {
                        shop.noteOutcomeIn(outcomes);
                        shop.note("a");
                        shop.product("a");
                        shop.product("b");
                    }))
                    .isInstanceOf(HeuristicCompletionException.class)
                    .hasCauseInstanceOf(ConstraintException.class);
            assertThat(outcomes).containsExactly(TransactionSynchronization.STATUS_UNKNOWN);
        });
    }

    /** A store may refuse a table that is younger than the transaction which uses it. */
    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MARIADB", "MYSQL", "SQLITE"})
    void theJournalIsMadeWhenFirstNeeded(TestStore products) {
        String orders = TestStore.MONGODB.newUrl();
        try (MongoClient client = MongoClients.create(orders)) {
            client.getDatabase(URI.create(orders).getPath().substring(1)).createCollection("orders");
        }
        withJdbc.withPropertyValues(
                        "eof.schema=none",
                        "spring.datasource.url=" + products.newUrl(),
                        "eof.connections.orders.url=" + orders)
                .run(beans -> {
                    Shop shop = new Shop(beans);
                    shop.jdbc().execute("create table note (words varchar(40) primary key)");
                    shop.run(() -> {
                        shop.jdbc().queryForList("select * from note");
                        shop.note("a");
                        shop.order("a");
                        shop.context().saveChanges();
                    });
                    assertThat(shop.stored("Order", "code"))
                            .isEqualTo(shop.stored("Note", "words"))
                            .containsExactly("a");
                });
    }

    @Test
    void startsWithAStoreThatIsDown(@TempDir Path folder) {
        String missing = "jdbc:h2:" + folder.resolve("none") + ";IFEXISTS=TRUE;PASSWORD=secret";
        ownPool.withPropertyValues("eof.schema=none", "eof.connections.shop.url=" + missing)
                .run(beans -> {
                    Shop shop = new Shop(beans);
                    HealthContributor health =
                            beans.getBean(CompositeHealthContributor.class).getContributor("shop");
                    assertThat(((HealthIndicator) health).health().toString())
                            .contains("DOWN")
                            .doesNotContain("secret");
                    assertThatThrownBy(() -> shop.run(() -> shop.product("a")))
                            .isInstanceOf(DataAccessResourceFailureException.class)
                            .hasMessageNotContaining("secret");
                });
    }

    @Test
    void theSchemaComesAfterFlywayAndSqlScripts(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("V1__notes.sql"), "create table note (words varchar(40) primary key);");
        Path script = Files.writeString(folder.resolve("script"), "create table category (id int primary key);");
        withJdbc.withPropertyValues("eof.schema=migrate", "spring.flyway.locations=filesystem:" + folder)
                .withConfiguration(AutoConfigurations.of(
                        FlywayAutoConfiguration.class, DataSourceInitializationAutoConfiguration.class))
                .withPropertyValues("spring.sql.init.mode=always", "spring.sql.init.schema-locations=" + script.toUri())
                .run(beans ->
                        assertThat(new Shop(beans).stored("Category", "name")).isEmpty());
    }

    @Test
    void theMetadataDescribesEverySetting() throws IOException {
        byte[] text = new ClassPathResource(
                        "META-INF/spring-configuration-metadata.json", EofProperties.class.getClassLoader())
                .getContentAsByteArray();
        assertThat(JsonMapper.shared().readTree(text).get("properties").findValuesAsString("name"))
                .filteredOn(name -> name.startsWith("eof."))
                .containsExactlyElementsOf(Stream.of(EofProperties.class.getRecordComponents())
                        .map(each -> "eof."
                                + each.getName().replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT))
                        .toList());
    }

    /** The application has a loader of its own below that of the libraries, as under Spring Boot's devtools. */
    @Test
    @SuppressWarnings("unchecked")
    void runsWithNoOptionalLibraryAndALoaderOfItsOwn(@TempDir Path folder) throws Exception {
        Pattern absent = Pattern.compile("jdbc|jdbi|Hikari|mongo|bson|web|tomcat|servlet|health|actuator|micrometer"
                + "|boot-sql|flyway|boot-jackson|http-converter");
        URL own = BareApplication.class.getProtectionDomain().getCodeSource().getLocation();
        List<URL> libraries = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
            Path path = Path.of(entry);
            String name = path.subpath(Math.max(0, path.getNameCount() - 4), path.getNameCount())
                    .toString();
            // Spring's own context needs Micrometer's observations.
            boolean isAbsent = absent.matcher(name).find() && !name.matches(".*/micrometer-(observation|commons)/.*");
            if (!isAbsent && !path.toUri().toURL().toString().equals(own.toString())) {
                libraries.add(path.toUri().toURL());
            }
        }
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        try (URLClassLoader base =
                        new URLClassLoader(libraries.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
                URLClassLoader restart = new URLClassLoader(new URL[] {own}, base)) {
            Thread.currentThread().setContextClassLoader(restart);
            Object application = restart.loadClass(BareApplication.class.getName())
                    .getConstructor()
                    .newInstance();
            assertThat(((Function<Path, String>) application).apply(folder)).isEqualTo("Bath");
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
    }
}
