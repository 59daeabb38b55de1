package dev.eof.conformance.rules;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.adaptor.Capability;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.LockException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.conformance.bench.Bench;
import dev.eof.conformance.bench.Row;
import dev.eof.conformance.bench.Shown;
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
                        bench -> conflict(bench, "a", "b", LockingRules::update))
                .rule(
                        "Deleting a row that has changed is a conflict",
                        bench -> conflict(
                                bench, "a", "b", item -> EditingContext.of(item).deleteObject(item)))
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
            Bench bench, @Nullable String before, @Nullable String after, Consumer<EnterpriseObject> edit) {
        bench.empty();
        bench.save(Row.item(1).with("text", before));
        try (EditingContext context = bench.context()) {
            edit.accept(context.find("Item", 1).orElseThrow());
            bench.edit("Item", 1, "text", after);
            Failures.expect(
                    ConflictException.class,
                    "saving over another's change from " + Shown.of(before) + " to " + Shown.of(after),
                    context::saveChanges);
        }
        bench.items().where("whole = nil and text = %@", after).gives(1);
    }

    private static void smallChanges(Bench bench) {
        conflict(bench, "a", "A", LockingRules::update);
        conflict(bench, "a", "a ", LockingRules::update);
        conflict(bench, null, "", LockingRules::update);
        conflict(bench, "", null, LockingRules::update);
    }

    private static void version(Bench bench) {
        bench.save(Row.of("Order").with("group", "a"));
        Object id = requireNonNull(bench.stored("Order", "id").get(0));
        try (EditingContext context = bench.context()) {
            context.find("Order", id).orElseThrow().takeValueForKey("mine", "remark");
            bench.edit("Order", id, "group", "b");
            bench.edit("Order", id, "group", "a");
            Failures.expect(ConflictException.class, "saving over a newer version", context::saveChanges);
        }
    }

    private static void excludes(Bench bench) {
        bench.items("text", "a");
        try (EditingContext holder = bench.context();
                Bench other = impatient(bench)) {
            lockFirst(bench, holder);
            Failures.expect(
                    LockException.class,
                    "updating a row that another has locked",
                    () -> other.edit("Item", 1, "text", "b"));
            holder.revert();
            other.edit("Item", 1, "text", "c");
        }
        RoundTrips.holds(bench, "text", "c");
    }

    private static void otherRows(Bench bench) {
        bench.items("text", "a", "b");
        try (EditingContext holder = bench.context();
                Bench other = impatient(bench)) {
            lockFirst(bench, holder);
            if (!bench.has(Capability.ROW_LOCKS)) {
                Failures.expect(
                        LockException.class,
                        "writing to a store that another has locked whole",
                        () -> other.edit("Item", 2, "text", "c"));
            }
            bench.skipWithout(Capability.ROW_LOCKS, "the whole store was locked");
            other.edit("Item", 2, "text", "c");
        }
        RoundTrips.holds(bench, "text", "a", "c");
    }

    private static void lockFirst(Bench bench, EditingContext holder) {
        EnterpriseObject item = holder.find("Item", 1).orElseThrow();
        if (!bench.has(Capability.TRANSACTIONS)) {
            Failures.expect(
                    UnsupportedByStoreException.class, "a lock without a transaction", () -> holder.lockObject(item));
        }
        bench.skipWithout(Capability.TRANSACTIONS, "EOF refused a lock");
        holder.lockObject(item);
    }

    private static Bench impatient(Bench bench) {
        return bench.another(settings -> settings.with("lockTimeout", "300ms"));
    }

    private static void race(Bench bench) {
        bench.items("whole", 0);
        ExecutorService threads = Executors.newFixedThreadPool(WRITERS);
        try {
            CompletableFuture.allOf(IntStream.range(0, WRITERS)
                            .mapToObj(writer -> CompletableFuture.runAsync(() -> increment(bench), threads))
                            .toArray(CompletableFuture<?>[]::new))
                    .join();
        } finally {
            threads.shutdown();
        }
        assertThat(bench.stored("Item", "whole"))
                .as("a counter after all increments")
                .containsExactly(WRITERS * INCREMENTS);
    }

    private static void increment(Bench bench) {
        try (Bench own = bench.another(UnaryOperator.identity())) {
            for (int i = 0; i < INCREMENTS; i++) {
                own.coordinator().transaction(context -> {
                    EnterpriseObject item = context.find("Item", 1).orElseThrow();
                    item.takeValueForKey((Integer) requireNonNull(item.valueForKey("whole")) + 1, "whole");
                });
            }
        }
    }
}
