package dev.eof.conformance.rules;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.adaptor.Capability;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.LockException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import dev.eof.conformance.fixture.Shown;
import dev.eof.control.EditingContext;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** No lost update. */
final class LockingRules {
    private static final int WRITERS = 3;
    private static final int INCREMENTS = 5;

    private LockingRules() {}

    static Topic topic() {
        return new Topic(11, "Locking")
                .rule(
                        "Updating a row that has changed is a conflict",
                        fixture -> conflict(fixture, "a", "b", LockingRules::update))
                .rule(
                        "Deleting a row that has changed is a conflict",
                        fixture -> conflict(
                                fixture,
                                "a",
                                "b",
                                item -> EditingContext.of(item).deleteObject(item)))
                .rule("A change of case or padding, or to or from null, is a change", LockingRules::smallChanges)
                .rule("A version takes the place of the other attributes", LockingRules::version)
                .rule("A lock keeps other processes out until it ends", LockingRules::excludes)
                .rule("A lock leaves other rows free", LockingRules::otherRows)
                .rule("Processes that race lose no update", LockingRules::race);
    }

    private static void update(EnterpriseObject item) {
        item.takeValueForKey(1, "whole");
    }

    private static void conflict(
            Fixture fixture, @Nullable String before, @Nullable String after, Consumer<EnterpriseObject> edit) {
        fixture.empty();
        fixture.save(Row.item(1).with("text", before));
        try (EditingContext context = fixture.context()) {
            edit.accept(context.find("Item", 1).orElseThrow());
            fixture.edit("Item", 1, "text", after);
            Failures.expect(
                    ConflictException.class,
                    "saving over another's change from " + Shown.of(before) + " to " + Shown.of(after),
                    context::saveChanges);
        }
        fixture.items().where("whole = nil and text = %@", after).gives(1);
    }

    private static void smallChanges(Fixture fixture) {
        conflict(fixture, "a", "A", LockingRules::update);
        conflict(fixture, "a", "a ", LockingRules::update);
        conflict(fixture, null, "", LockingRules::update);
        conflict(fixture, "", null, LockingRules::update);
    }

    private static void version(Fixture fixture) {
        fixture.save(Row.of("Order").with("group", "a"));
        Object id = requireNonNull(fixture.stored("Order", "id").get(0));
        try (EditingContext context = fixture.context()) {
            context.find("Order", id).orElseThrow().takeValueForKey("mine", "remark");
            fixture.edit("Order", id, "group", "b");
            fixture.edit("Order", id, "group", "a");
            Failures.expect(ConflictException.class, "saving over a newer version", context::saveChanges);
        }
    }

    private static void excludes(Fixture fixture) {
        fixture.items("text", "a");
        try (EditingContext holder = fixture.context();
                Fixture other = impatient(fixture)) {
            lockFirst(fixture, holder);
            Failures.expect(
                    LockException.class,
                    "updating a row that another has locked",
                    () -> other.edit("Item", 1, "text", "b"));
            holder.revert();
            other.edit("Item", 1, "text", "c");
        }
        RoundTrips.holds(fixture, "text", "c");
    }

    private static void otherRows(Fixture fixture) {
        fixture.items("text", "a", "b");
        try (EditingContext holder = fixture.context();
                Fixture other = impatient(fixture)) {
            lockFirst(fixture, holder);
            if (!fixture.has(Capability.ROW_LOCKS)) {
                Failures.expect(
                        LockException.class,
                        "writing to a store that another has locked whole",
                        () -> other.edit("Item", 2, "text", "c"));
            }
            fixture.skipWithout(Capability.ROW_LOCKS, "the whole store was locked");
            other.edit("Item", 2, "text", "c");
        }
        RoundTrips.holds(fixture, "text", "a", "c");
    }

    private static void lockFirst(Fixture fixture, EditingContext holder) {
        EnterpriseObject item = holder.find("Item", 1).orElseThrow();
        if (!fixture.has(Capability.TRANSACTIONS)) {
            Failures.expect(
                    UnsupportedByStoreException.class, "a lock without a transaction", () -> holder.lockObject(item));
        }
        fixture.skipWithout(Capability.TRANSACTIONS, "EOF refused a lock");
        holder.lockObject(item);
    }

    private static Fixture impatient(Fixture fixture) {
        return fixture.another(settings -> settings.with("lockTimeout", "300ms"));
    }

    private static void race(Fixture fixture) {
        fixture.items("whole", 0);
        ExecutorService threads = Executors.newFixedThreadPool(WRITERS);
        try {
            CompletableFuture.allOf(IntStream.range(0, WRITERS)
                            .mapToObj(writer -> CompletableFuture.runAsync(() -> increment(fixture), threads))
                            .toArray(CompletableFuture<?>[]::new))
                    .join();
        } finally {
            threads.shutdown();
        }
        assertThat(fixture.stored("Item", "whole"))
                .as("a counter after all increments")
                .containsExactly(WRITERS * INCREMENTS);
    }

    private static void increment(Fixture fixture) {
        try (Fixture own = fixture.another(UnaryOperator.identity())) {
            for (int i = 0; i < INCREMENTS; i++) {
                own.coordinator().transaction(context -> {
                    EnterpriseObject item = context.find("Item", 1).orElseThrow();
                    item.takeValueForKey((Integer) requireNonNull(item.valueForKey("whole")) + 1, "whole");
                });
            }
        }
    }
}
