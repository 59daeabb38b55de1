package dev.eof.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Increment;
import dev.eof.api.Qualifier;
import dev.eof.api.Subscription;
import dev.eof.api.ValidationException;
import dev.eof.control.EditingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.UnexpectedRollbackException;

/** What a transaction writes, shows and commits, on each pair of stores. */
@ParameterizedClass
@EnumSource(Shop.Stores.class)
class SavingTest {
    private static final FetchSpecification<EnterpriseObject> PRODUCTS = FetchSpecification.of("Product");
    private static final FetchSpecification<EnterpriseObject> ORDERS = FetchSpecification.of("Order");

    private final Shop shop;

    SavingTest(Shop.Stores stores) {
        this.shop = stores.emptyShop();
    }

    @AfterEach
    void holdsNothing() {
        shop.assertIdle();
    }

    @Test
    void commitsOrRollsBackEveryStoreAndJdbc() {
        shop.run(() -> shop.writeAll("a"));
        assertThatThrownBy(() -> shop.run(() -> {
                    shop.writeAll("b");
                    shop.context().saveChanges();
                    throw new ArithmeticException();
                }))
                .isInstanceOf(ArithmeticException.class);
        assertThat(shop.everything()).containsExactly("a", "a", "a");
        assertThat(shop.stored("Order", "product.name")).containsExactly("a");
    }

    @Test
    void savesSeveralTimesWithoutCommitting() {
        shop.run(() -> {
            EnterpriseObject product = shop.product("a");
            EnterpriseObject order = shop.order("a");
            EnterpriseObject fleeting = shop.order("fleeting");
            order.takeValueForKey(product, "product");
            shop.context().saveChanges();
            assertThat(shop.context().hasChanges()).isFalse();
            assertThat(shop.context().fetch(ORDERS.where(Qualifier.parse("product.name = 'a'"))))
                    .containsExactly(order);
            assertThat(shop.jdbc().queryForList("select stock from product", Integer.class))
                    .containsExactly(10);

            product.takeValueForKey(9, "stock");
            order.takeValueForKey(2, "quantity");
            shop.context().deleteObject(fleeting);
            shop.context().create("Remark").takeValueForKey(order, "order");
            shop.context().saveChanges();
            assertThat(shop.context().count(ORDERS)).isEqualTo(1);
            assertThat(shop.everything()).isEmpty();
            Object key = product.valueForKey("id");
            assertThat(shop.<Optional<?>>elsewhere(other -> other.find("Product", key)))
                    .isEmpty();

            order.takeValueForKey(3, "quantity");
            shop.only("Remark").takeValueForKey("last", "words");
        });
        assertThat(shop.stored("Product", "stock")).containsExactly(9);
        assertThat(shop.stored("Order", "quantity")).containsExactly(3);
        assertThat(shop.stored("Remark", "words")).containsExactly("last");
    }

    @Test
    void anotherContextFollowsOnlyTheCommit() {
        shop.run(() -> shop.writeAll("a"));
        try (EditingContext watcher = shop.coordinator.newEditingContext()) {
            EnterpriseObject product = watcher.fetch(PRODUCTS).get(0);
            Runnable change = () -> {
                shop.only("Product").takeValueForKey(3, "stock");
                shop.order("b").takeValueForKey(shop.only("Product"), "product");
                shop.context().saveChanges();
                assertThat(product.valueForKey("stock")).isEqualTo(10);
                assertThat(product.valueForKeyPath("orders.@count")).isEqualTo(1);
            };
            shop.rollBack(change);
            shop.run(change);
            assertThat(product.valueForKey("stock")).isEqualTo(3);
            assertThat(product.valueForKeyPath("orders.@count")).isEqualTo(2);
        }
    }

    @Test
    void jdbcClientAndJdbiShareTheTransaction() {
        Runnable write = () -> {
            shop.product("a");
            shop.context().saveChanges();
            shop.beans
                    .getBean(JdbcClient.class)
                    .sql("insert into note select name from product")
                    .update();
            shop.beans
                    .getBeansOfType(Jdbi.class)
                    .forEach((name, jdbi) -> jdbi.useTransaction(
                            handle -> handle.execute("insert into note select ? from product", name)));
            assertThat(shop.context().count(FetchSpecification.of("Note"))).isEqualTo(3);
        };
        shop.rollBack(write);
        assertThat(shop.everything()).isEmpty();
        shop.run(write);
        assertThat(shop.stored("Note", "words")).containsExactlyInAnyOrder("a", "plainJdbi", "awareJdbi");
    }

    @Test
    void jdbcGoesWithASaveThatTouchesOnlyTheOtherStore() {
        Runnable write = () -> {
            shop.jdbc().update("delete from note");
            shop.order("a");
        };
        shop.run(write);
        shop.run(() -> shop.note("stays"));
        assertThatThrownBy(() -> shop.run(write))
                .isInstanceOf(DuplicateKeyException.class)
                .hasCauseInstanceOf(ConstraintException.class);
        assertThat(shop.everything()).containsExactly("a", "stays");
    }

    @Test
    void hooksHearOfEachSaveOnceAndOnlyAfterTheCommit() {
        List<Object> heard = new ArrayList<>();
        try (Subscription will = shop.coordinator.onWillSave(context -> heard.add("will"));
                Subscription did = shop.coordinator.onDidSave(
                        save -> heard.add(shop.everything().size()))) {
            Runnable write = () -> {
                shop.writeAll("a");
                shop.context().saveChanges();
                shop.order("b");
                shop.context().saveChanges();
                shop.context().saveChanges();
            };
            shop.rollBack(write);
            assertThat(heard).containsExactly("will", "will");
            heard.clear();
            shop.run(write);
            shop.run(() -> shop.note("no save"));
            assertThat(heard).containsExactly("will", "will", 4, 4);
        }
    }

    @Test
    void bulkChangesMixWithSavesAndJdbc() {
        shop.run(() -> shop.writeAll("a"));
        Runnable change = () -> {
            shop.context().updateAll(ORDERS, Map.of("quantity", Increment.by(1)));
            shop.order("b");
            shop.context().saveChanges();
            shop.context().updateAll(ORDERS, Map.of("quantity", Increment.by(1)));
            shop.context().updateAll(PRODUCTS, Map.of("stock", Increment.by(-2)));
            shop.jdbc().update("update product set stock = stock - 1");
        };
        shop.rollBack(change);
        shop.run(change);
        assertThat(shop.stored("Order", "quantity")).containsExactlyInAnyOrder(3, 2);
        assertThat(shop.stored("Product", "stock")).containsExactly(7);
    }

    @Test
    void aFailedValidationLosesNothing() {
        shop.run(() -> {
            shop.writeAll("a");
            shop.context().saveChanges();
            shop.context().updateAll(PRODUCTS, Map.of("stock", 4));
            EnterpriseObject nameless = shop.context().create("Product");
            assertThatThrownBy(shop.context()::saveChanges).isInstanceOf(ValidationException.class);
            nameless.takeValueForKey("b", "name");
        });
        assertThat(shop.everything()).containsExactlyInAnyOrder("a", "b", "a", "a");
        assertThat(shop.stored("Product", "stock")).contains(4);
    }

    @Test
    void aRefusedSaveThatLosesNothingCanBeMended() {
        shop.run(() -> shop.order("a"));
        shop.run(() -> {
            shop.note("b");
            EnterpriseObject twin = shop.order("a");
            assertThatThrownBy(shop.context()::saveChanges).isInstanceOf(ConstraintException.class);
            twin.takeValueForKey("b", "code");
        });
        assertThat(shop.everything()).containsExactlyInAnyOrder("a", "b", "b");
    }

    @Test
    void aRefusedSaveThatTakesEarlierWorkWithItForbidsTheCommit() {
        assertThatThrownBy(() -> shop.run(() -> {
                    shop.writeAll("a");
                    shop.context().saveChanges();
                    shop.order("a");
                    assertThatThrownBy(shop.context()::saveChanges).isInstanceOf(ConstraintException.class);
                    shop.context().revert();
                    assertThatThrownBy(() -> shop.note("later")).hasMessageContaining("rolled this transaction back");
                }))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThat(shop.everything()).isEmpty();
    }

    @Test
    void revertKeepsWhatWasSaved() {
        shop.run(() -> shop.order("a"));
        shop.run(() -> {
            shop.product("a");
            shop.context().saveChanges();
            shop.product("dropped");
            shop.context().deleteAll(ORDERS);
            shop.context().revert();
        });
        assertThatThrownBy(() -> shop.run(() -> {
                    shop.note("b");
                    shop.context().updateAll(PRODUCTS, Map.of("stock", 0));
                    shop.context().revert();
                }))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThat(shop.everything()).containsExactly("a", "a");
    }

    @Test
    void expectedVersionsHoldAcrossSaves() {
        shop.run(() -> shop.writeAll("a"));
        String stale =
                shop.elsewhere(other -> other.versionOf(other.fetch(ORDERS).get(0)));
        shop.run(() -> {
            EnterpriseObject order = shop.only("Order");
            shop.context().expectVersion(order, stale);
            shop.product("b");
            shop.context().saveChanges();
            order.takeValueForKey(2, "quantity");
            shop.context().saveChanges();
            shop.context().expectVersion(order, shop.context().versionOf(order));
            order.takeValueForKey(3, "quantity");
        });
        assertThatThrownBy(() -> shop.run(() -> {
                    shop.note("lost");
                    shop.context().expectVersion(shop.only("Order"), stale);
                }))
                .isInstanceOf(OptimisticLockingFailureException.class)
                .hasCauseInstanceOf(ConflictException.class);
        assertThat(shop.stored("Order", "quantity")).containsExactly(3);
        assertThat(shop.stored("Note", "words")).containsExactly("a");
    }

    @Test
    void aConflictCanBeResolvedInside() {
        shop.run(() -> shop.order("a"));
        shop.run(() -> {
            EnterpriseObject order = shop.only("Order");
            order.takeValueForKey(2, "quantity");
            shop.changeElsewhere("Order", "quantity", 7);
            shop.note("b");
            assertThatThrownBy(shop.context()::saveChanges).isInstanceOf(ConflictException.class);
            shop.context().refreshObject(order);
        });
        assertThat(shop.stored("Order", "quantity")).containsExactly(2);
    }

    @Test
    void locksLastUntilTheEnd() {
        shop.run(() -> shop.writeAll("a"));
        shop.run(() -> {
            List<EnterpriseObject> objects = List.of(shop.only("Order"), shop.only("Product"));
            objects.forEach(shop.context()::lockObject);
            shop.only("Product").takeValueForKey(1, "stock");
            shop.context().saveChanges();
            assertThat(objects).allMatch(shop.context()::isObjectLocked);
        });
        shop.changeElsewhere("Order", "quantity", 7);
        assertThat(shop.stored("Product", "stock")).containsExactly(1);
    }

    @Test
    void aChildSavesIntoTheTransactionsContext() {
        shop.run(() -> {
            EnterpriseObject order = shop.order("a");
            try (EditingContext child = shop.context().newChildContext()) {
                EnterpriseObject local = child.localInstanceOf(order);
                shop.context().saveChanges();
                local.takeValueForKey(5, "quantity");
                child.saveChanges();
            }
        });
        assertThat(shop.stored("Order", "quantity")).containsExactly(5);
    }

    @Test
    void outsideARequestTheContextClosesAndValuesStay() {
        shop.run(() -> shop.writeAll("a"));
        List<EnterpriseObject> objects = new ArrayList<>();
        shop.run(() -> {
            objects.add(shop.product("b"));
            shop.order("b");
            shop.context().saveChanges();
            objects.add(shop.context()
                    .fetch(ORDERS.where(Qualifier.parse("code = 'a'")))
                    .get(0));
            shop.context().stream(FetchSpecification.of("Note")).iterator().next();
        });
        assertThat(objects.get(0).valueForKey("id")).isNotNull();
        assertThat(objects.get(1).valueForKey("code")).isEqualTo("a");
        assertThatThrownBy(() -> objects.get(1).valueForKeyPath("product.name")).hasMessageContaining("closed");
    }

    @Test
    void aReadOnlyTransactionWritesNothing() {
        shop.run(() -> shop.writeAll("a"));
        shop.run(terms -> terms.setReadOnly(true), () -> {
            assertThat(shop.jdbc().queryForList("select words from note", String.class))
                    .containsExactly("a");
            shop.only("Product").takeValueForKey(0, "stock");
            assertThatThrownBy(shop.context()::saveChanges).hasMessageContaining("read-only");
            assertThatThrownBy(() -> shop.context().deleteAll(ORDERS)).hasMessageContaining("read-only");
            shop.changeElsewhere("Order", "quantity", 7);
        });
        assertThat(shop.stored("Product", "stock")).containsExactly(10);
        shop.run(() -> shop.note("writable again"));
    }
}
