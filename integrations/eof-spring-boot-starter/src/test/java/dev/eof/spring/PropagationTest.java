package dev.eof.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.Increment;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.ValidationException;
import dev.eof.control.EditingContext;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.dao.CannotAcquireLockException;
import org.springframework.dao.ConcurrencyFailureException;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.DataRetrievalFailureException;
import org.springframework.dao.InvalidDataAccessApiUsageException;
import org.springframework.dao.InvalidDataAccessResourceUsageException;
import org.springframework.transaction.IllegalTransactionStateException;
import org.springframework.transaction.NestedTransactionNotSupportedException;
import org.springframework.transaction.TransactionTimedOutException;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.annotation.Isolation;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Spring's terms of a transaction: propagation, isolation, timeouts and synchronizations. */
class PropagationTest {
    private final Shop shop = Shop.Stores.POSTGRESQL_AND_MONGODB.emptyShop();

    @AfterEach
    void holdsNothing() {
        shop.assertIdle();
    }

    @Test
    void thereIsNoContextWithoutATransaction() {
        Runnable none = () -> assertThatThrownBy(shop::context)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("@Transactional");
        none.run();
        shop.run(Propagation.SUPPORTS, none);
        shop.run(Propagation.NEVER, none);
        shop.run(() -> shop.run(Propagation.NOT_SUPPORTED, none));
        assertThatThrownBy(() -> shop.run(Propagation.MANDATORY, none))
                .isInstanceOf(IllegalTransactionStateException.class);
    }

    @Test
    void innerMethodsJoinOrAreRefused() {
        shop.run(() -> {
            EditingContext outer = shop.context();
            for (Propagation joining : List.of(Propagation.REQUIRED, Propagation.SUPPORTS, Propagation.MANDATORY)) {
                shop.run(joining, () -> assertThat(shop.context()).isSameAs(outer));
            }
            assertThatThrownBy(() -> shop.run(Propagation.NEVER, () -> {}))
                    .isInstanceOf(IllegalTransactionStateException.class);
            assertThatThrownBy(() -> shop.run(Propagation.NESTED, () -> {}))
                    .isInstanceOf(NestedTransactionNotSupportedException.class)
                    .hasMessageContaining("REQUIRES_NEW");
        });
    }

    @Test
    void aSuspendedTransactionIsLeftAlone() {
        shop.rollBack(() -> {
            shop.writeAll("outer");
            shop.context().saveChanges();
            shop.run(Propagation.REQUIRES_NEW, () -> {
                assertThat(shop.context().count(FetchSpecification.of("Order"))).isZero();
                shop.writeAll("inner");
            });
            shop.run(Propagation.NOT_SUPPORTED, () -> {
                shop.note("alone");
                shop.rollBack(() -> shop.note("dropped"));
            });
            shop.note("resumed");
        });
        assertThat(shop.everything()).containsExactlyInAnyOrder("inner", "inner", "inner", "alone");
    }

    @Test
    void anInnerWriteToAOneWriterStoreThatTheOuterHoldsIsRefused() {
        Shop sqlite = Shop.Stores.SQLITE_AND_H2.emptyShop();
        Shop csv = Shop.Stores.H2_AND_CSV.emptyShop();
        for (Map.Entry<Shop, Consumer<String>> each : List.<Map.Entry<Shop, Consumer<String>>>of(
                Map.entry(sqlite, sqlite::product), Map.entry(sqlite, sqlite::note), Map.entry(csv, csv::order))) {
            Shop on = each.getKey();
            on.run(() -> {
                on.run(Propagation.REQUIRES_NEW, () -> each.getValue().accept("before"));
                each.getValue().accept("outer");
                on.context().saveChanges();
                assertThatThrownBy(() -> on.run(
                                Propagation.REQUIRES_NEW, () -> each.getValue().accept("inner")))
                        .isInstanceOf(CannotAcquireLockException.class)
                        .hasMessageContaining("outer transaction of this thread");
            });
            assertThat(on.everything()).contains("before", "outer").doesNotContain("inner");
        }
    }

    @Test
    void aCaughtFailureOfAnInnerMethodRollsAllBack() {
        Runnable failInside = () -> catchThrowable(() -> shop.run(() -> {
            throw new ArithmeticException();
        }));
        for (Runnable work : List.of(failInside, () -> beforeCommit(failInside))) {
            assertThatThrownBy(() -> shop.run(() -> {
                        shop.writeAll("a");
                        work.run();
                    }))
                    .isInstanceOf(UnexpectedRollbackException.class);
        }
        assertThat(shop.everything()).isEmpty();
    }

    @Test
    void annotatedMethodsFollowTheRulesOfRollback() throws Exception {
        Shop.Methods methods = shop.beans.getBean(Shop.Methods.class);
        assertThatThrownBy(() -> methods.required(() -> {
                    shop.note("checked");
                    throw new IOException();
                }))
                .isInstanceOf(IOException.class);
        assertThat(methods.<Future<?>>required(() -> {
                    shop.note("failed future");
                    return CompletableFuture.failedFuture(new ArithmeticException());
                }))
                .isDone();
        assertThat(shop.everything()).containsExactly("checked");
    }

    @Test
    void exceptionsAreTranslatedInTemplatesAndRepositories() {
        assertThatThrownBy(() -> shop.run(() -> shop.context().create("Product")))
                .isInstanceOf(DataIntegrityViolationException.class)
                .hasCauseInstanceOf(ValidationException.class);
        assertThatThrownBy(() -> shop.run(() -> shop.context()
                        .faultForGlobalID(GlobalID.of("Product", -1))
                        .valueForKey("name")))
                .isInstanceOf(DataRetrievalFailureException.class)
                .hasCauseInstanceOf(ObjectNotFoundException.class);
        assertThatThrownBy(() -> shop.beans
                        .getBean(Shop.Methods.class)
                        .withoutTransaction(() -> shop.coordinator.transaction(context -> context.create("Nothing"))))
                .isInstanceOf(InvalidDataAccessApiUsageException.class)
                .hasCauseInstanceOf(QueryException.class);
    }

    @Test
    void aStatementThatFailedUnseenFailsTheCommit() {
        assertThatThrownBy(() -> shop.run(() -> {
                    shop.product("a");
                    shop.context().saveChanges();
                    catchThrowable(() -> shop.jdbc().execute("select nonsense"));
                }))
                .isInstanceOf(DataAccessException.class);
        assertThat(shop.everything()).isEmpty();
    }

    @Test
    void listenersEditBeforeTheCommitAndWriteAfterIt() {
        List<Object> seen = new ArrayList<>();
        shop.run(() -> {
            EnterpriseObject order = shop.order("a");
            beforeCommit(() -> order.takeValueForKey(shop.product("a"), "product"));
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void afterCommit() {
                    seen.add(order.valueForKeyPath("product.orders.@count"));
                    assertThatThrownBy(() -> shop.context().lockObject(order)).hasMessageContaining("has ended");
                    shop.note("after");
                    shop.run(() -> shop.writeAll("next"));
                    shop.run(Propagation.REQUIRES_NEW, () -> shop.note("new"));
                }
            });
        });
        assertThat(seen).containsExactly(1);
        assertThat(shop.everything()).containsExactlyInAnyOrder("a", "a", "after", "next", "next", "next", "new");
    }

    @Test
    void theConnectionHasTheTransactionsModeAndGoesBackWithout() {
        shop.run(() -> shop.product("a"));
        shop.run(terms -> terms.setIsolationLevel(Isolation.REPEATABLE_READ.value()), () -> {
            assertThat(shop.context().count(FetchSpecification.of("Note"))).isZero();
            shop.changeElsewhere("Product", "stock", 3);
            assertThat(shop.only("Product").valueForKey("stock")).isEqualTo(10);
            assertThat(shop.stored("Product", "stock")).containsExactly(3);
            assertThat(isolation()).isEqualTo("repeatable read");
            shop.writeAll("b");
        });
        assertThatThrownBy(() -> shop.run(terms -> terms.setReadOnly(true), () -> shop.note("c")))
                .hasMessageContaining("read-only");
        shop.run(() -> assertThat(isolation()).isEqualTo("read committed"));
        assertThat(shop.everything()).containsExactlyInAnyOrder("a", "b", "b", "b");
    }

    @Test
    void aTimeoutEndsRequestsAndTheCommit() {
        List<Integer> outcomes = new ArrayList<>();
        List<Runnable> tooLate = List.of(() -> shop.order("a"), () -> shop.only("Order"), () -> shop.note("a"));
        for (Runnable work : tooLate) {
            assertThatThrownBy(() -> shop.run(terms -> terms.setTimeout(0), () -> {
                        shop.noteOutcomeIn(outcomes);
                        work.run();
                    }))
                    .isInstanceOf(TransactionTimedOutException.class);
        }
        assertThat(outcomes).hasSize(3).containsOnly(TransactionSynchronization.STATUS_ROLLED_BACK);
        assertThat(shop.everything()).isEmpty();
    }

    @Test
    void aTimeoutEndsAWaitForALock() {
        shop.run(() -> shop.product("a"));
        shop.run(() -> {
            shop.context().lockObject(shop.only("Product"));
            Consumer<TransactionTemplate> brief = terms -> {
                terms.setPropagationBehavior(Propagation.REQUIRES_NEW.value());
                terms.setTimeout(1);
            };
            assertThatThrownBy(() -> shop.run(brief, () -> shop.only("Product").takeValueForKey(1, "stock")))
                    .isInstanceOf(TransactionTimedOutException.class);
        });
    }

    /** Each holds a connection while it waits for the stock's row, and the one that has the row needs another for a key. */
    @Test
    void moreTransactionsThanConnectionsAllEnd() throws Exception {
        shop.run(() -> shop.product("scarce").takeValueForKey(20, "stock"));
        Callable<Boolean> buy = () -> shop.beans.getBean(Shop.Methods.class).required(() -> {
            FetchSpecification<?> inStock =
                    FetchSpecification.of("Product").where(Qualifier.parse("name = 'scarce' and stock > 0"));
            if (shop.context().updateAll(inStock, Map.of("stock", Increment.by(-1))) == 1) {
                shop.writeAll(UUID.randomUUID().toString());
                shop.context().saveChanges();
            }
            return true;
        });
        ExecutorService threads = Runtime.version().feature() >= 21
                ? (ExecutorService) Executors.class
                        .getMethod("newVirtualThreadPerTaskExecutor")
                        .invoke(null)
                : Executors.newCachedThreadPool();
        try {
            for (Future<Boolean> each : threads.invokeAll(Collections.nCopies(32, buy))) {
                each.get();
            }
        } finally {
            threads.shutdown();
        }
        assertThat(shop.stored("Order", "code")).hasSize(20).hasSameElementsAs(shop.stored("Note", "words"));
    }

    /** MongoDB aborts the second writer of a document, where a SQL database has it wait. */
    @Test
    void aBulkChangeWaitsForItsRowsThoughAnotherStoreHoldsWork() {
        shop.run(() -> shop.order("hot"));
        IntStream.range(0, 6)
                .mapToObj(i -> CompletableFuture.runAsync(
                        () -> shop.run(() -> {
                            shop.note("note " + i);
                            shop.context()
                                    .updateAll(FetchSpecification.of("Order"), Map.of("quantity", Increment.by(1)));
                        }),
                        task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);
        assertThat(shop.stored("Order", "quantity")).containsExactly(7);
        assertThat(shop.stored("Note", "words")).hasSize(6);
    }

    @Test
    void rivalsThatSaveEarlyLoseNoUpdate() {
        shop.run(() -> shop.writeAll("hot"));
        AtomicInteger commits = new AtomicInteger();
        Runnable add = () -> {
            for (String path : List.of("Product.stock", "Order.quantity", "Product.stock")) {
                EnterpriseObject object = shop.only(path.split("\\.")[0]);
                String key = path.split("\\.")[1];
                object.takeValueForKey((Integer) object.valueForKey(key) + 1, key);
                shop.context().saveChanges();
            }
            shop.note(UUID.randomUUID().toString());
        };
        Runnable rival = () -> {
            for (int i = 0; i < 4 * Integer.getInteger("eof.sequences", 1); i++) {
                Throwable failure = catchThrowable(() -> shop.run(add));
                if (failure == null) {
                    commits.incrementAndGet();
                } else {
                    assertThat(failure).isInstanceOf(ConcurrencyFailureException.class);
                }
            }
        };
        Stream.generate(() -> CompletableFuture.runAsync(rival, task -> new Thread(task).start()))
                .limit(6)
                .toList()
                .forEach(CompletableFuture::join);
        assertThat(commits.get()).isPositive();
        assertThat(shop.stored("Product", "stock")).containsExactly(10 + 2 * commits.get());
        assertThat(shop.stored("Order", "quantity")).containsExactly(1 + commits.get());
        assertThat(shop.stored("Note", "words")).hasSize(1 + commits.get());
    }

    @Test
    void sqlIsRefusedOnceAnotherStoreHasToLead() {
        Shop small = Shop.Stores.SQLITE_AND_H2.emptyShop();
        small.rollBack(() -> {
            small.context().upsertAll("Order", IntStream.range(0, 10_001).mapToObj(id -> Map.of("id", id)));
            assertThatThrownBy(() -> small.note("a"))
                    .isInstanceOf(InvalidDataAccessResourceUsageException.class)
                    .hasMessageContaining("Run one of those statements first");
        });
    }

    private @Nullable String isolation() {
        return shop.jdbc().queryForObject("show transaction_isolation", String.class);
    }

    private static void beforeCommit(Runnable work) {
        TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
            @Override
            public void beforeCommit(boolean readOnly) {
                work.run();
            }
        });
    }
}
