package dev.eof.control.save;

import static java.util.Objects.requireNonNull;

import dev.eof.api.ValidationException;
import dev.eof.api.Violation;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectChange.Kind;
import dev.eof.control.objects.Pending;
import dev.eof.control.save.Operation.Dependency;
import dev.eof.control.save.Operation.Dependency.Reason;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Opens cycles among writes, by setting a foreign key in a later update or by freeing a value in an earlier one. */
final class Cycles {
    /** A longer cycle is cut near its end, which leaves most of the trail standing. */
    private static final int SHORT = 8;

    private final List<Operation> operations;
    private final ParkingValues parking;
    private final Deque<Operation> ready = new ArrayDeque<>();

    /** The dependencies that lead back from a blocked operation. It outlasts a cut, so that a long chain is walked once. */
    private final List<Dependency> trail = new ArrayList<>();

    /** The operations whose dependencies are on the trail, with their positions. */
    private final Map<Operation, Integer> passed = new HashMap<>();

    private Cycles(List<Operation> operations, ParkingValues parking) {
        this.operations = operations;
        this.parking = parking;
    }

    /** Adds operations to the list and changes dependencies, until there is an order. */
    static void open(List<Operation> operations, ParkingValues parking) {
        Cycles cycles = new Cycles(operations, parking);
        operations.forEach(cycles::recount);
        for (int i = 0; i < operations.size(); i++) {
            cycles.placeReady();
            while (operations.get(i).waiting >= 0) {
                cycles.retreatBefore(cycles.cut(cycles.cycleBehind(operations.get(i))));
                cycles.placeReady();
            }
            cycles.shortenTrail(0);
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

    private List<Dependency> cycleBehind(Operation blocked) {
        while (!trail.isEmpty() && trail.get(trail.size() - 1).first.waiting < 0) {
            shortenTrail(trail.size() - 1);
        }
        Operation current = trail.isEmpty() ? blocked : trail.get(trail.size() - 1).first;
        while (passed.putIfAbsent(current, trail.size()) == null) {
            trail.add(current.firstUnmetPrerequisite());
            current = trail.get(trail.size() - 1).first;
        }
        return trail.subList(requireNonNull(passed.get(current)), trail.size());
    }

    /** A cut removes or moves dependencies of the two operations that it parts, and the trail ends before the first. */
    private void retreatBefore(Dependency cut) {
        int length = trail.size();
        for (Operation end : List.of(cut.first, cut.then)) {
            int position = requireNonNull(passed.get(end));
            for (int i = Math.max(0, position - 1); i <= position; i++) {
                length = trail.get(i).removed ? Math.min(length, i) : length;
            }
        }
        shortenTrail(length);
    }

    private void shortenTrail(int length) {
        while (trail.size() > length) {
            passed.remove(trail.remove(trail.size() - 1).then);
        }
    }

    /** Opens a cycle, and gives the dependency at which it did. */
    private Dependency cut(List<Dependency> cycle) {

        for (boolean nullsOnly : new boolean[] {true, false}) {
            for (int i = 0; i < cycle.size(); i++) {
                Dependency dependency = cycle.get(cycle.size() <= SHORT ? i : cycle.size() - 1 - i);
                if (dependency.reason == Reason.REFERENCE
                        ? deferReference(dependency)
                        : freeEarly(dependency, nullsOnly)) {
                    return dependency;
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
        return dropped;
    }

    private static boolean awaitsValue(Dependency dependency) {
        return dependency.attributes.stream()
                .anyMatch(attribute -> Pending.occursIn(dependency.then.values[attribute.index()]));
    }

    /** Whether a value is a stand-in for a key that an insert has yet to make. */
    private static boolean awaits(@Nullable Object value, Operation insert) {
        return value instanceof Pending pending ? pending.origin() == insert.object : Pending.occursIn(value);
    }

    private boolean deferReference(Dependency dependency) {
        Operation holder = dependency.then;
        List<Attribute> nullable = nullable(holder.entity(), dependency.attributes);
        @Nullable Object[] interim = holder.values.clone();
        nullable.forEach(attribute -> interim[attribute.index()] = null);
        if (nullable.isEmpty()
                || dependency.attributes.stream()
                        .anyMatch(attribute -> awaits(interim[attribute.index()], dependency.first))) {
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
        later.isInterim = holder.isInterim;
        holder.isInterim = true;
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
        List<Attribute> nullable = nullable(holder.entity(), dependency.attributes);
        boolean isUnique = dependency.reason == Reason.UNIQUE;
        if (nullable.isEmpty()) {
            if (nullsOnly || !isUnique || !parking.park(holder, dependency.attributes, interim)) {
                return false;
            }
        } else if (!isUnique || !parking.parkInsteadOfNull(holder, dependency.attributes, interim)) {
            nullable.forEach(attribute -> interim[attribute.index()] = null);
        }
        Operation earlier = new Operation(holder.object, Kind.UPDATE, holder.participant, holder.base, interim);
        earlier.isInterim = true;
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

    /** Those of some attributes that may be null in an entity's rows. */
    static List<Attribute> nullable(Entity entity, List<Attribute> attributes) {
        return attributes.stream()
                .map(attribute -> entity.attributes().get(attribute.index()))
                .filter(attribute ->
                        !attribute.isRequired() && !entity.primaryKey().contains(attribute))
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
