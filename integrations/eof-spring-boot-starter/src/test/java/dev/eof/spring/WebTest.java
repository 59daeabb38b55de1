package dev.eof.spring;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.zaxxer.hikari.HikariDataSource;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.StoreCommand;
import dev.eof.control.EditingContext;
import dev.eof.jackson.WithPaths;
import dev.eof.testing.TestStore;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.stereotype.Service;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;
import org.springframework.test.context.transaction.AfterTransaction;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** A whole application behind a server on the loopback interface, with Actuator. It also holds the manual's examples. */
@SpringBootTest(
        classes = WebTest.Application.class,
        webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
        properties = {
            "server.address=127.0.0.1",
            "spring.main.banner-mode=off",
            "spring.threads.virtual.enabled=true",
            "spring.flyway.enabled=false",
            "management.endpoint.health.show-details=always",
            "eof.models=classpath:shop.json,classpath:orders.json",
            "eof.schema=create"
        })
class WebTest {
    private static final List<Observation.Context> OBSERVED = new CopyOnWriteArrayList<>();

    private static String products;
    private static String orders;

    private final Shop shop;
    private final Desk desk;
    private final EditingContexts contexts;
    private final JdbcTemplate jdbc;

    @Autowired
    WebTest(ConfigurableApplicationContext beans) {
        this.shop = new Shop(beans);
        this.desk = beans.getBean(Desk.class);
        this.contexts = shop.contexts;
        this.jdbc = shop.jdbc();
    }

    /** A server that is missing skips the tests here, whereas it would fail them while the application starts. */
    @BeforeAll
    static void makeStores() {
        products = TestStore.POSTGRESQL.newUrl();
        orders = TestStore.MONGODB.newUrl();
    }

    @DynamicPropertySource
    static void stores(DynamicPropertyRegistry settings) {
        settings.add("spring.datasource.url", () -> products);
        settings.add("eof.connections.orders.url", () -> orders);
    }

    @Configuration(proxyBeanMethods = false)
    @EnableAutoConfiguration
    @Import({Desk.class, Endpoints.class})
    static class Application {
        @Bean
        ObservationHandler<Observation.Context> recorder() {
            return new ObservationHandler<>() {
                @Override
                public boolean supportsContext(Observation.Context context) {
                    return context.getName() != null && context.getName().startsWith("eof");
                }

                @Override
                public void onStop(Observation.Context context) {
                    OBSERVED.add(context);
                }
            };
        }
    }

    record OrderPlaced(String code) {}

    @Service
    static class Desk {
        static final List<String> ANNOUNCED = new CopyOnWriteArrayList<>();

        private final EditingContexts contexts;
        private final JdbcTemplate jdbc;
        private final ApplicationEventPublisher events;

        Desk(EditingContexts contexts, JdbcTemplate jdbc, ApplicationEventPublisher events) {
            this.contexts = contexts;
            this.jdbc = jdbc;
            this.events = events;
        }

        @Transactional
        public void place(String code, String productName) {
            EditingContext context = contexts.current();
            EnterpriseObject product = context.create("Product"); // in PostgreSQL
            product.takeValueForKey(productName, "name");
            EnterpriseObject order = context.create("Order"); // in MongoDB
            order.takeValueForKey(code, "code");
            order.takeValueForKey(product, "product");
            jdbc.update("insert into note (words) values (?)", "placed " + code);
            events.publishEvent(new OrderPlaced(code));
        }

        @Transactional(readOnly = true)
        public EnterpriseObject order(String code) {
            return contexts.current()
                    .fetchOne(FetchSpecification.of("Order").where(Qualifier.parse("code = %@", code)))
                    .orElseThrow();
        }

        @TransactionalEventListener
        public void announce(OrderPlaced event) {
            ANNOUNCED.add(event.code());
        }
    }

    @RestController
    static class Endpoints {
        private final Desk desk;
        private final HikariDataSource pool;
        private volatile @Nullable EnterpriseObject last;
        private volatile int connections = -1;

        Endpoints(Desk desk, HikariDataSource pool) {
            this.desk = desk;
            this.pool = pool;
        }

        @GetMapping("/orders/{code}")
        Object order(@PathVariable("code") String code) {
            EnterpriseObject order = desk.order(code);
            last = order;
            connections = pool.getHikariPoolMXBean().getActiveConnections();
            return WithPaths.of(order, "product.name");
        }

        @GetMapping("/edited/{code}")
        void edited(@PathVariable("code") String code) {
            last = desk.order(code);
            last.takeValueForKey(99, "quantity");
        }

        @GetMapping("/later/{code}")
        Callable<Object> later(@PathVariable("code") String code) {
            return () -> order(code);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"orders", "later"})
    void faultsFireUntilTheResponseIsWritten(String way) throws Exception {
        desk.place(way, "tea for " + way);
        shop.assertIdle();
        assertThat(get("/" + way + "/" + way)).contains("\"name\":\"tea for " + way);
        Endpoints endpoints = shop.beans.getBean(Endpoints.class);
        assertThat(endpoints.connections).isZero();
        // The server finishes the request just after the client has the response.
        EditingContext context = EditingContext.of(requireNonNull(endpoints.last));
        Throwable refusal = null;
        for (int i = 0; i < 200 && !(refusal instanceof IllegalStateException); i++) {
            Shop.pause(25);
            refusal = catchThrowable(context::hasChanges);
        }
        assertThat(refusal).hasMessageContaining("closed");
        assertThat(Desk.ANNOUNCED).contains(way);
    }

    @Test
    @Transactional
    void aTestSeesItsSavesAndLeavesNothing() {
        desk.place("A-1", "tea");
        contexts.current().saveChanges(); // validates and writes; the test's end rolls back
        assertThat(jdbc.queryForList("select name from product", String.class)).contains("tea");
        assertThat(desk.order("A-1").valueForKeyPath("product.name")).isEqualTo("tea");
    }

    @AfterTransaction
    void nothingIsLeft() {
        assertThat(shop.everything()).doesNotContain("A-1", "tea", "placed A-1");
        assertThat(Desk.ANNOUNCED).doesNotContain("A-1");
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void anEditAfterTheCommitGetsAWarning(CapturedOutput log) throws Exception {
        desk.place("edited", "tea for an edit");
        get("/edited/edited");
        for (int i = 0; i < 200 && !log.getAll().contains("no transaction saved"); i++) {
            Shop.pause(25);
        }
        assertThat(log.getAll()).contains("edits that no transaction saved");
        assertThat(shop.stored("Order", "quantity")).doesNotContain(99);
    }

    @Test
    void eachStoreHasItsHealth() throws Exception {
        assertThat(get("/actuator/health/eof"))
                .contains("\"shop\":{\"status\":\"UP\"}", "\"orders\":{\"status\":\"UP\"}");
        jdbc.execute("alter table category rename to hidden");
        try {
            assertThat(get("/actuator/health/eof/shop")).contains("DOWN").doesNotContain("jdbc:", "password");
            assertThat(get("/actuator/health/eof/orders")).contains("UP");
        } finally {
            jdbc.execute("alter table hidden rename to category");
        }
    }

    @Test
    void eachRequestIsObservedInsideTheWebRequest() throws Exception {
        desk.place("private", "coffee");
        OBSERVED.clear();
        get("/orders/private");
        assertThat(OBSERVED)
                .filteredOn(each -> each.getParentObservation() != null)
                .allSatisfy(each -> assertThat(
                                each.getParentObservation().getContextView().getName())
                        .isEqualTo("http.server.requests"))
                .allSatisfy(
                        each -> assertThat(each.getAllKeyValues().toString()).doesNotContain("private"))
                .extracting(Observation.Context::getContextualName)
                .containsExactly("find orders", "select shop");
    }

    @Test
    void anObservationLastsAsLongAsItsRequest() {
        shop.run(() -> contexts.current()
                .fetchRawRows(FetchSpecification.of("Note").using(StoreCommand.sql("select pg_sleep(0.1)"))));
        Timer selects = shop.beans
                .getBean(MeterRegistry.class)
                .get("eof.request")
                .tags("eof.store", "shop", "eof.operation", "select", "outcome", "SUCCESS")
                .timer();
        assertThat(selects.max(TimeUnit.MILLISECONDS)).isGreaterThanOrEqualTo(100);
    }

    private String get(String path) throws Exception {
        URI address =
                URI.create("http://127.0.0.1:" + shop.beans.getEnvironment().getProperty("local.server.port") + path);
        return HttpClient.newHttpClient()
                .send(HttpRequest.newBuilder(address).build(), HttpResponse.BodyHandlers.ofString())
                .body();
    }
}
