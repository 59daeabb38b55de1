package dev.eof.control.save;

import static java.util.Objects.requireNonNull;

import dev.eof.api.ValidationException;
import dev.eof.api.Violation;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectChange.Kind;
import dev.eof.control.graph.Pending;
import dev.eof.control.save.Operation.Dependency;
import dev.eof.control.save.Operation.Dependency.Reason;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Opens cycles among writes, by setting a foreign key in a later update or by freeing a value in an earlier one. */
final class Cycles {
    private final List<Operation> operations;
    private final Deque<Operation> ready = new ArrayDeque<>();

    private Cycles(List<Operation> operations) {
        this.operations = operations;
    }

    /** Adds operations to the list and changes dependencies, until there is an order. */
    static void open(List<Operation> operations) {
        Cycles cycles = new Cycles(operations);
        operations.forEach(cycles::recount);
        for (int i = 0; i < operations.size(); i++) {
            cycles.placeReady();
            while (operations.get(i).waiting >= 0) {
                cycles.cut(cycleBehind(operations.get(i)));
                cycles.placeReady();
            }
        }
    }

    private void recount(Operation operation) {
        operation.waiting = (int) operation.prerequisites.stream()
                .filter(each -> each.first.waiting >= 0)
                .count();
        if (operation.waiting == 0) {
            ready.add(operation);
        }
    }

    private void placeReady() {
        for (Operation next = ready.poll(); next != null; next = ready.poll()) {
            if (next.waiting == 0) {
                next.waiting = -1;
                for (Dependency dependency : next.followers) {
                    if (--dependency.then.waiting == 0) {
                        ready.add(dependency.then);
                    }
                }
            }
        }
    }

    private static List<Dependency> cycleBehind(Operation blocked) {
        Map<Operation, Integer> seen = new HashMap<>();
        List<Dependency> trail = new ArrayList<>();
        Operation current = blocked;
        while (seen.putIfAbsent(current, trail.size()) == null) {
            trail.add(current.prerequisites.stream()
                    .filter(each -> each.first.waiting >= 0)
                    .findFirst()
                    .orElseThrow());
            current = trail.get(trail.size() - 1).first;
        }
        return trail.subList(requireNonNull(seen.get(current)), trail.size());
    }

    private void cut(List<Dependency> cycle) {

        for (boolean nullsOnly : new boolean[] {true, false}) {
            for (Dependency dependency : cycle) {
                if (dependency.reason == Reason.REFERENCE
                        ? deferReference(dependency)
                        : freeEarly(dependency, nullsOnly)) {
                    return;
                }
            }
        }
        // The store may defer its constraints or have none. Otherwise it will say what is wrong.
        Dependency dropped = cycle.stream()
                .filter(each ->
                        each.reason != Reason.SEQUENCE && !(each.reason == Reason.REFERENCE && awaitsValue(each)))
                .findFirst()
                .orElseThrow(
                        () -> new ValidationException(
                                List.of(
                                        new Violation(
                                                cycle.get(0).then.object.object(),
                                                null,
                                                "it is in a circle of required references among objects whose keys the store makes; use a sequence or a counter"))));
        dropped.remove();
        recount(dropped.then);
    }

    private static boolean awaitsValue(Dependency dependency) {
        return dependency.attributes.stream()
                .anyMatch(attribute -> Pending.occursIn(dependency.then.values[attribute.index()]));
    }

    private boolean deferReference(Dependency dependency) {
        Operation holder = dependency.then;
        List<Attribute> nullable = nullable(holder, dependency);
        @Nullable Object[] interim = holder.values.clone();
        nullable.forEach(attribute -> interim[attribute.index()] = null);
        if (nullable.isEmpty()
                || dependency.attributes.stream().anyMatch(attribute -> Pending.occursIn(interim[attribute.index()]))) {
            return false;
        }
        Operation later = new Operation(holder.object, Kind.UPDATE, holder.participant, interim, holder.values);
        // An earlier cut may already have a later update, which expects the values that this one now sets.
        for (Dependency next : List.copyOf(holder.followers)) {
            if (next.reason == Reason.SEQUENCE) {
                move(next, later, next.then);
            }
        }
        for (Dependency other : List.copyOf(holder.prerequisites)) {
            if (other.reason == Reason.REFERENCE && other.attributes.equals(dependency.attributes)) {
                move(other, other.first, later);
            }
        }
        holder.values = interim;
        Dependency.add(holder, later, Reason.SEQUENCE, List.of());
        added(later, holder);
        return true;
    }

    private boolean freeEarly(Dependency dependency, boolean nullsOnly) {
        Operation holder = dependency.first;
        if (dependency.reason == Reason.SEQUENCE
                || holder.prerequisites.stream()
                        .anyMatch(each -> each.reason == Reason.SEQUENCE && each.first.kind == Kind.INSERT)) {
            return false;
        }
        @Nullable Object[] interim = holder.base.clone();
        List<Attribute> nullable = nullable(holder, dependency);
        nullable.forEach(attribute -> interim[attribute.index()] = null);
        if (nullable.isEmpty()
                && (nullsOnly || dependency.reason != Reason.UNIQUE || !park(holder, dependency, interim))) {
            return false;
        }
        Operation earlier = new Operation(holder.object, Kind.UPDATE, holder.participant, holder.base, interim);
        for (Dependency previous : List.copyOf(holder.prerequisites)) {
            if (previous.reason == Reason.SEQUENCE) {
                move(previous, previous.first, earlier);
            }
        }
        holder.base = interim;
        holder.values = holder.kind == Kind.DELETE ? interim : holder.values;
        move(dependency, earlier, dependency.then);
        Dependency.add(earlier, holder, Reason.SEQUENCE, List.of());
        added(earlier, holder);
        return true;
    }

    /** Gives a required unique attribute a value that nobody else has, until the real one is free. */
    private static boolean park(Operation holder, Dependency dependency, @Nullable Object[] interim) {
        Entity entity = holder.entity();
        for (Attribute attribute : dependency.attributes) {
            boolean isJoined = entity.primaryKey().contains(entity.attributes().get(attribute.index()))
                    || entity.foreignKeys().stream()
                            .flatMap(key -> key.attributes().stream())
                            .anyMatch(held -> held.index() == attribute.index());
            String random = UUID.randomUUID().toString();
            Object parked = switch (attribute.type()) {
                case STRING ->
                    ("~" + random)
                            .substring(
                                    0,
                                    Math.min(random.length(), attribute.width().orElse(Integer.MAX_VALUE)));
                case INT, LONG ->
                    attribute.type().convert(ThreadLocalRandom.current().nextInt(1 << 30, Integer.MAX_VALUE));
                case UUID -> UUID.fromString(random);
                default -> null;
            };
            if (parked != null && !isJoined) {
                interim[attribute.index()] = parked;
                return true;
            }
        }
        return false;
    }

    private static List<Attribute> nullable(Operation holder, Dependency dependency) {
        return dependency.attributes.stream()
                .filter(attribute ->
                        !holder.entity().attributes().get(attribute.index()).isRequired())
                .toList();
    }

    private static void move(Dependency old, Operation first, Operation then) {
        old.remove();
        Dependency.add(first, then, old.reason, old.attributes);
    }

    private void added(Operation operation, Operation holder) {
        operations.add(operation);
        recount(operation);
        recount(holder);
    }
}
