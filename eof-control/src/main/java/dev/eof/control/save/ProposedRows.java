package dev.eof.control.save;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import dev.eof.control.restriction.Restrictions;
import dev.eof.control.restriction.RowCondition;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows as they would be after a save: the stored ones, hidden or not, under the edits of a context and its parents. */
final class ProposedRows {
    private final SaveParts parts;
    private final Map<Entity, List<ManagedObject>> edited = new HashMap<>();
    private final Map<Entity, Set<Tuple>> superseded = new HashMap<>();

    ProposedRows(SaveParts parts) {
        this.parts = parts;
        Set<ManagedObject> seen = new HashSet<>();
        for (SaveParts level = parts; level != null; level = level.parent()) {
            for (ManagedObject object : level.states().edited()) {
                ManagedObject top = object.top();
                if (seen.add(top)) {
                    edited.computeIfAbsent(object.entity(), unused -> new ArrayList<>())
                            .add(object);
                }
                if (top.isStored()) {
                    superseded
                            .computeIfAbsent(object.entity(), unused -> new HashSet<>())
                            .add(object.entity().keyOf(top.row()));
                }
            }
        }
    }

    /** An object's values, with the stand-ins by which others refer to those that a new one lacks. */
    static @Nullable Object[] rowOf(ManagedObject object) {
        @Nullable
        Object[] row = Pending.settleAll(object.layout(), object.values()).clone();
        if (object.isUnsaved()) {
            object.layout().referred.forEach(index -> {
                if (row[index] == null) {
                    row[index] = Pending.settle(new Pending(object.top(), index));
                }
            });
        }
        return row;
    }

    /** The keys that some attributes of a row hold: none if it has a null, one, or those of a list. */
    static List<Tuple> keysIn(@Nullable Object[] row, List<Attribute> attributes) {
        if (row[attributes.get(0).index()] instanceof List<?> keys) {
            return keys.stream().map(Tuple::of).toList();
        }
        Tuple key = Tuple.pick(row, Attribute.indexes(attributes));
        return key.hasNull() ? List.of() : List.of(key);
    }

    /** The stored rows of a concrete entity that have some keys and pass some restrictions, and that no edit concerns. */
    List<@Nullable Object[]> untouched(
            Entity entity, List<Attribute> attributes, Collection<Tuple> keys, Restrictions under) {
        Set<Tuple> skipped = superseded.getOrDefault(entity, Set.of());
        List<Tuple> saved = keys.stream().filter(key -> !Pending.occursIn(key)).toList();
        return parts.access().rowsWith(entity, attributes, saved, under).stream()
                .filter(row -> !skipped.contains(entity.keyOf(row)))
                .toList();
    }

    /** The rows that a parent has edited, and that a child's own restrictions and some others hide. */
    Stream<@Nullable Object[]> editedAbove(Entity entity, Restrictions hiddenBy) {
        List<@Nullable Object[]> rows = edited.getOrDefault(entity, List.of()).stream()
                .filter(object -> object.scope() != parts.scope()
                        && object.isPresent()
                        && parts.scope().visibility.rejects(object))
                .map(ProposedRows::rowOf)
                .toList();
        return rows.stream().filter(test(hiddenBy.rowConditionOf(entity), rows).negate());
    }

    /** A test that is right for these rows. It takes one request for each step of the condition's paths. */
    Predicate<@Nullable Object[]> test(RowCondition condition, Collection<@Nullable Object[]> rows) {
        return condition.test(row -> Pending.visibleRow(condition.entity(), row), step -> joins(step, rows));
    }

    private Predicate<@Nullable Object[]> joins(RowCondition.Step step, Collection<@Nullable Object[]> rows) {
        List<Attribute> from = step.join().from();
        List<Attribute> to = step.join().to();
        Set<Tuple> keys = new LinkedHashSet<>();
        rows.forEach(row -> keys.addAll(keysIn(row, from)));
        Entity far = step.far().entity();
        List<@Nullable Object[]> reached = new ArrayList<>(untouched(far, to, keys, Restrictions.NONE));
        edited.getOrDefault(far, List.of()).stream()
                .filter(ManagedObject::isPresent)
                .map(ProposedRows::rowOf)
                .filter(row -> keysIn(row, to).stream().anyMatch(keys::contains))
                .forEach(reached::add);
        Set<Tuple> matching = new HashSet<>();
        reached.stream().filter(test(step.far(), reached)).forEach(row -> matching.addAll(keysIn(row, to)));
        return row -> keysIn(row, from).stream().anyMatch(matching::contains);
    }

    /**
     * The untouched rows for which a condition may come out otherwise, because its paths lead to edited ones.
     *
     * @param causes receives those edited objects
     */
    List<@Nullable Object[]> affected(RowCondition condition, Restrictions under, List<ManagedObject> causes) {
        List<@Nullable Object[]> rows = new ArrayList<>();
        for (RowCondition.Step step : condition.steps()) {
            List<Attribute> to = step.join().to();
            AttributeSet tested = AttributeSet.of(List.copyOf(step.farAttributes()));
            Set<Tuple> keys = new LinkedHashSet<>();
            for (ManagedObject object : edited.getOrDefault(step.far().entity(), List.of())) {
                @Nullable Object[] stored = object.top().rowIfStored();
                if (stored == null
                        || !object.isPresent()
                        || !tested.differing(stored, object.values()).isEmpty()) {
                    causes.add(object);
                    keys.addAll(keysIn(rowOf(object), to));
                    keys.addAll(stored == null ? List.of() : keysIn(stored, to));
                }
            }
            affected(step.far(), Restrictions.NONE, causes).forEach(row -> keys.addAll(keysIn(row, to)));
            rows.addAll(untouched(condition.entity(), step.join().from(), keys, under));
        }
        return rows;
    }
}
