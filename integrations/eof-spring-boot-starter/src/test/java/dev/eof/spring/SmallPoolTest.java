package dev.eof.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.FetchSpecification;
import dev.eof.testing.TestStore;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Transactions that each hold a connection and need another must not take a whole pool between them. */
class SmallPoolTest {
    private static final int THREADS = 6;

    private static Shop shopOn(TestStore products) {
        return Shop.start(
                products.newUrl(),
                TestStore.H2.newUrl(),
                "spring.datasource.hikari.maximum-pool-size=2",
                "spring.datasource.hikari.connection-timeout=10000");
    }

    @Test
    void writersTakeTurnsAndLetAReaderPass() {
        try (Shop shop = shopOn(TestStore.H2)) {
            together(i -> shop.run(() -> {
                shop.note("note " + i);
                Shop.pause(10);
                shop.product("product " + i);
            }));
            shop.run(() -> {
                shop.note("held");
                assertThat(shop.stored("Product", "name")).hasSize(THREADS);
            });
            shop.assertIdle();
        }
    }

    /** In SQLite the SQL of a read-only transaction has a connection of its own, beside those of EOF's reads. */
    @Test
    void readersOfSqliteLeaveAConnectionForTheirFetches() {
        try (Shop shop = shopOn(TestStore.SQLITE)) {
            shop.run(() -> shop.product("a"));
            together(i -> shop.run(terms -> terms.setReadOnly(true), () -> {
                assertThat(shop.jdbc().queryForList("select name from product", String.class))
                        .containsExactly("a");
                Shop.pause(10);
                assertThat(shop.context().fetch(FetchSpecification.of("Product")))
                        .hasSize(1);
            }));
            shop.assertIdle();
        }
    }

    private static void together(IntConsumer work) {
        IntStream.range(0, THREADS)
                .mapToObj(i -> CompletableFuture.runAsync(() -> work.accept(i), task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);
    }
}
