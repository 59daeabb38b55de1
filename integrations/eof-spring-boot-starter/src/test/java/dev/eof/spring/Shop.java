package dev.eof.spring;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.HikariPoolMXBean;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jdbi.v3.core.Jdbi;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.aop.AopAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcClientAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcTemplateAutoConfiguration;
import org.springframework.boot.persistence.autoconfigure.PersistenceExceptionTranslationAutoConfiguration;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.boot.transaction.autoconfigure.TransactionManagerCustomizationAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.stereotype.Repository;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** A running application with products in one store and orders in another, and the steps that its tests share. */
final class Shop implements AutoCloseable {
    /** The products' store is the primary DataSource. */
    enum Stores {
        POSTGRESQL_AND_MONGODB(TestStore.POSTGRESQL, TestStore.MONGODB),
        H2_AND_CSV(TestStore.H2, TestStore.CSV),
        SQLITE_AND_H2(TestStore.SQLITE, TestStore.H2),
        MARIADB_AND_SQLITE(TestStore.MARIADB, TestStore.SQLITE);

        private final TestStore products;
        private final TestStore orders;
        private @Nullable Shop shop;

        Stores(TestStore products, TestStore orders) {
            this.products = products;
            this.orders = orders;
        }

        /** The one application on these stores, with nothing in them. */
        Shop emptyShop() {
            if (shop == null) {
                shop = start(products.newUrl(), orders.newUrl());
            }
            shop.coordinator.transaction(context -> Stream.of("Order", "Note", "Product", "Category")
                    .forEach(entity ->
                            context.fetch(FetchSpecification.of(entity)).forEach(context::deleteObject)));
            return shop;
        }
    }

    final ConfigurableApplicationContext beans;
    final ObjectStoreCoordinator coordinator;
    final EditingContexts contexts;

    Shop(ConfigurableApplicationContext beans) {
        this.beans = beans;
        this.coordinator = beans.getBean(ObjectStoreCoordinator.class);
        this.contexts = beans.getBean(EditingContexts.class);
    }

    static Shop start(String productsUrl, String ordersUrl, String... settings) {
        return new Shop(application(WithJdbc.class, ordersUrl)
                .properties("spring.datasource.url=" + productsUrl)
                .properties(settings)
                .run());
    }

    static SpringApplicationBuilder application(Class<?> configuration, String ordersUrl) {
        return new SpringApplicationBuilder(configuration)
                .web(WebApplicationType.NONE)
                .bannerMode(Banner.Mode.OFF)
                .properties(
                        "eof.models=classpath:shop.json,classpath:orders.json",
                        "eof.connections.orders.url=" + ordersUrl,
                        "eof.schema=create");
    }

    @Configuration(proxyBeanMethods = false)
    @ImportAutoConfiguration({
        EofAutoConfiguration.class,
        AopAutoConfiguration.class,
        TransactionAutoConfiguration.class,
        TransactionManagerCustomizationAutoConfiguration.class,
        PersistenceExceptionTranslationAutoConfiguration.class
    })
    @Import(Methods.class)
    static class WithoutJdbc {}

    @Configuration(proxyBeanMethods = false)
    @ImportAutoConfiguration({
        DataSourceAutoConfiguration.class,
        DataSourceTransactionManagerAutoConfiguration.class,
        JdbcTemplateAutoConfiguration.class,
        JdbcClientAutoConfiguration.class
    })
    @Import(WithoutJdbc.class)
    static class WithJdbc {
        @Bean
        Jdbi plainJdbi(DataSource source) {
            return Jdbi.create(source);
        }

        @Bean
        Jdbi awareJdbi(DataSource source) {
            return Jdbi.create(new TransactionAwareDataSourceProxy(source));
        }
    }

    /** Runs work in annotated methods. */
    @Repository
    static class Methods {
        @Transactional
        public <T> T required(Callable<T> work) throws Exception {
            return work.call();
        }

        public void withoutTransaction(Runnable work) {
            work.run();
        }
    }

    EditingContext context() {
        return contexts.current();
    }

    JdbcTemplate jdbc() {
        return beans.getBean(JdbcTemplate.class);
    }

    TransactionTemplate template(Consumer<TransactionTemplate> terms) {
        TransactionTemplate template = new TransactionTemplate(beans.getBean(PlatformTransactionManager.class));
        terms.accept(template);
        return template;
    }

    void run(Runnable work) {
        run(Propagation.REQUIRED, work);
    }

    void run(Propagation propagation, Runnable work) {
        run(terms -> terms.setPropagationBehavior(propagation.value()), work);
    }

    void run(Consumer<TransactionTemplate> terms, Runnable work) {
        template(terms).executeWithoutResult(status -> work.run());
    }

    void rollBack(Runnable work) {
        template(terms -> {}).executeWithoutResult(status -> {
            work.run();
            status.setRollbackOnly();
        });
    }

    EnterpriseObject product(String name) {
        EnterpriseObject product = context().create("Product");
        product.takeValueForKey(name, "name");
        product.takeValueForKey(10, "stock");
        return product;
    }

    EnterpriseObject order(String code) {
        EnterpriseObject order = context().create("Order");
        order.takeValueForKey(code, "code");
        order.takeValueForKey(1, "quantity");
        return order;
    }

    void note(String words) {
        jdbc().update("insert into note (words) values (?)", words);
    }

    /** Writes through EOF in both stores, and through JdbcTemplate. */
    void writeAll(String name) {
        order(name).takeValueForKey(product(name), "product");
        note(name);
    }

    void noteOutcomeIn(List<Integer> outcomes) {
        TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
            @Override
            public void afterCompletion(int status) {
                outcomes.add(status);
            }
        });
    }

    EnterpriseObject only(String entity) {
        return context().fetchOne(FetchSpecification.of(entity)).orElseThrow();
    }

    /** An attribute's committed values, as another thread reads them. */
    List<Object> stored(String entity, String key) {
        return elsewhere(context -> context.fetch(FetchSpecification.of(entity)).stream()
                .map(object -> (Object) object.valueForKeyPath(key))
                .toList());
    }

    /** The committed names of all products, orders and notes. */
    List<Object> everything() {
        return Stream.of(stored("Product", "name"), stored("Order", "code"), stored("Note", "words"))
                .flatMap(List::stream)
                .toList();
    }

    <T> T elsewhere(Function<EditingContext, T> work) {
        return CompletableFuture.supplyAsync(
                        () -> {
                            try (EditingContext context = coordinator.newEditingContext()) {
                                return work.apply(context);
                            }
                        },
                        task -> new Thread(task).start())
                .join();
    }

    void changeElsewhere(String entity, String key, Object value) {
        elsewhere(context -> {
            context.fetch(FetchSpecification.of(entity)).forEach(object -> object.takeValueForKey(value, key));
            context.saveChanges();
            return true;
        });
    }

    /** Fails unless every connection is back in the pool. Recovery may borrow one for a moment. */
    void assertIdle() {
        HikariPoolMXBean pool = beans.getBean(HikariDataSource.class).getHikariPoolMXBean();
        for (int i = 0; i < 500 && pool.getActiveConnections() > 0; i++) {
            pause(10);
        }
        assertThat(pool.getActiveConnections()).isZero();
        assertThat(TransactionSynchronizationManager.getResourceMap()).isEmpty();
    }

    static void pause(long millis) {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void close() {
        beans.close();
    }
}
