package dev.eof.conformance.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.LockException;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ConcurrentWritersTest extends BasketTest {
    private static final Consumer<EditingContext> PREPEND =
            other -> lines(other, "first").add(0, create(other, "Line", "x"));

    @OnEveryStore
    void anotherProcessesChangeConflictsAndARefreshKeepsBoth(TestStore store) {
        openBaskets(store);
        conflictAndMerge(() -> elsewhere(PREPEND));
    }

    @OnEveryStore
    void soDoesAChangeThatTheOwnerHasTakenInMeanwhile(TestStore store) {
        openBaskets(store);
        conflictAndMerge(() -> {
            coordinator.transaction(PREPEND);
            named("Basket", "first").valueForKey("name");
        });
    }

    private void conflictAndMerge(Runnable rival) {
        EnterpriseObject basket = named("Basket", "first");
        List<EnterpriseObject> lines = many(basket, "lines");
        lines.get(1).takeValueForKey(20, "quantity");
        lines.remove(2);
        lines.add(create(context, "Line", "e"));
        rival.run();
        for (int attempt = 0; attempt < 2; attempt++) {
            assertThatThrownBy(context::saveChanges)
                    .isInstanceOfSatisfying(
                            ConflictException.class,
                            failure ->
                                    assertThat(failure.conflicts()).allMatch(conflict -> conflict.object() == basket))
                    .hasMessageNotContaining("#");
        }
        assertThat(storedLines("first")).isEqualTo("xabc");
        assertThat(spelled(lines)).isEqualTo("abe");
        context.refreshObject(basket);
        context.saveChanges();
        assertThat(storedLines("first")).isEqualTo("xabe");
        assertThat(stored("Line", "b", "quantity")).isEqualTo(20);
    }

    @Test
    void refaultingTheOwnerTakesTheirs() {
        openBaskets(TestStore.H2);
        EnterpriseObject basket = named("Basket", "first");
        many(basket, "lines").remove(0);
        many(basket, "lines").add(create(context, "Line", "e"));
        elsewhere(PREPEND);
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        context.refaultObject(basket);
        assertThat(context.hasChanges()).isFalse();
        assertThat(spelled(many(basket, "lines"))).isEqualTo("xabc");
    }

    @Test
    void anEditOfALineThatSomeoneRemovedStaysAConflict() {
        openBaskets(TestStore.H2);
        EnterpriseObject a = lines("first").get(0);
        a.takeValueForKey(10, "quantity");
        elsewhere(other -> lines(other, "first").remove(0));
        context.refreshObject(one(a, "basket"));
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        assertThat(storedLines("first")).isEqualTo("bc");
    }

    @Test
    void aValueThatChangedSinceItWasReadIsNotOverwritten() {
        openBaskets(TestStore.H2);
        List<EnterpriseObject> lines = lines("first");
        EnterpriseObject b = lines.get(1);
        int read = (Integer) b.valueForKey("quantity");
        coordinator.transaction(other -> lines(other, "first").get(1).takeValueForKey(50, "quantity"));
        assertThat(lines).hasSize(3);
        b.takeValueForKey(read + 1, "quantity");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
    }

    @OnEveryStore
    void deletingAnOwnerConflictsWithANewLine(TestStore store) {
        openBaskets(store);
        context.deleteObject(named("Basket", "first"));
        elsewhere(PREPEND);
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
    }

    @OnEveryStore
    void racingTransactionsLoseNothing(TestStore store) {
        openBaskets(store);
        IntStream.range(0, 12)
                .parallel()
                .forEach(i -> coordinator.transaction(other -> {
                    List<EnterpriseObject> lines = lines(other, "second");
                    lines.get(0).takeValueForKey((Integer) lines.get(0).valueForKey("quantity") + 1, "quantity");
                    lines.add(create(other, "Line", "x"));
                }));
        assertThat(storedLines("second")).hasSize(13);
        assertThat(stored("Line", "d", "quantity")).isEqualTo(16);
    }

    @Test
    void lockingALineLocksItsOwner() {
        openBaskets(TestStore.POSTGRESQL);
        context.lockObject(lines("first").get(0));
        assertThat(context.isObjectLocked(named("Basket", "first"))).isTrue();
        EditingContext other = newContext();
        assertThatThrownBy(() -> other.lockObject(lines(other, "first").get(1))).isInstanceOf(LockException.class);
    }
}
