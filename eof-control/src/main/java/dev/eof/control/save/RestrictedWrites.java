package dev.eof.control.save;

import dev.eof.api.Conflict;
import dev.eof.api.ConflictException;
import dev.eof.api.Violation;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.DeleteRule;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.api.model.UpdateRule;
import dev.eof.api.value.Tuple;
import dev.eof.control.loading.References;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import dev.eof.control.restriction.Restrictions;
import dev.eof.control.restriction.RowCondition;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the changes that a context's restrictions forbid. No message tells a value of a hidden row. */
final class RestrictedWrites {
    private final SaveParts parts;
    private final List<ManagedObject> objects;
    private final Consumer<Violation> violations;
    private final Restrictions all;
    private final Restrictions onWrites;
    private final ProposedRows proposed;

    private RestrictedWrites(SaveParts parts, List<ManagedObject> objects, Consumer<Violation> violations) {
        this.parts = parts;
        this.objects = objects;
        this.violations = violations;
        this.all = parts.access().restrictions();
        this.onWrites = all.onWrites();
        this.proposed = new ProposedRows(parts);
    }

    /** Reports what is wrong with some edited objects. */
    static void validate(SaveParts parts, Collection<ManagedObject> objects, Consumer<Violation> violations) {
        if (!parts.access().restrictions().isEmpty() && !objects.isEmpty()) {
            RestrictedWrites writes = new RestrictedWrites(parts, List.copyOf(objects), violations);
            writes.checkRows();
            writes.checkReferences();
            writes.checkDeleteRules();
            writes.checkUpdateRules();
        }
    }

    /** Throws a conflict for each edited object whose stored row has left the restriction since it was read, as if it were gone. */
    static void requireStillInside(SaveParts parts) {
        Restrictions onWrites = parts.access().restrictions().onWrites();
        if (onWrites.isEmpty()
                || (parts.parent() != null && !parts.scope().visibility.narrowsParent())) {
            return;
        }
        List<Conflict> conflicts = new ArrayList<>();
        // An embedded object has no row of its own, and the save compares its owner's field.
        byEntity(
                        parts.edited(),
                        each -> each.layout().embedded == null
                                && !each.isUnsaved()
                                && onWrites.entities().contains(each.entity()))
                .forEach((entity, some) -> {
                    if (!saveWouldNotice(parts, onWrites.rowConditionOf(entity), some)) {
                        Map<Tuple, ManagedObject> byKey = new LinkedHashMap<>();
                        some.forEach(
                                object -> byKey.put(entity.keyOf(object.top().row()), object));
                        parts.access()
                                .rowsWith(entity, entity.primaryKey(), byKey.keySet(), onWrites)
                                .forEach(row -> byKey.remove(entity.keyOf(row)));
                        byKey.values().forEach(object -> conflicts.add(object.conflictWith(null)));
                    }
                });
        if (!conflicts.isEmpty()) {
            throw new ConflictException(conflicts);
        }
    }

    /** Whether the store compares all that the restriction tests, with values that pass it. */
    private static boolean saveWouldNotice(SaveParts parts, RowCondition condition, List<ManagedObject> objects) {
        ManagedObject any = objects.get(0);
        return parts.parent() == null
                && condition.isDecidedByRow()
                && parts.access().comparesRows(any.entity())
                && AttributeSet.of(List.copyOf(condition.attributes()))
                        .minus(any.layout().guarded)
                        .minus(any.layout().primaryKey)
                        .isEmpty()
                && objects.stream().map(ManagedObject::row).allMatch(condition.testByRow());
    }

    private static Map<Entity, List<ManagedObject>> byEntity(
            List<ManagedObject> objects, Predicate<ManagedObject> which) {
        return objects.stream()
                .filter(which)
                .collect(Collectors.groupingBy(ManagedObject::entity, LinkedHashMap::new, Collectors.toList()));
    }

    private void checkRows() {
        byEntity(objects, each -> each.isPresent() && onWrites.entities().contains(each.entity()))
                .forEach((entity, some) -> {
                    RowCondition condition = onWrites.rowConditionOf(entity);
                    List<@Nullable Object[]> rows =
                            some.stream().map(ProposedRows::rowOf).toList();
                    Predicate<@Nullable Object[]> inside = proposed.test(condition, rows);
                    List<Attribute> tested = List.copyOf(condition.attributes());
                    for (int i = 0; i < rows.size(); i++) {
                        if (!inside.test(rows.get(i))) {
                            report(
                                    some.get(i),
                                    tested.size() == 1 ? Validator.keyFor(entity, tested.get(0)) : null,
                                    "it would be outside this context's restriction of " + entity);
                        }
                    }
                });
        for (Entity entity : onWrites.entities()) {
            RowCondition condition = onWrites.rowConditionOf(entity);
            List<ManagedObject> causes = new ArrayList<>();
            List<@Nullable Object[]> rows = proposed.affected(condition, onWrites, causes);
            if (!rows.isEmpty() && !rows.stream().allMatch(proposed.test(condition, rows))) {
                causes.stream()
                        .filter(Set.copyOf(objects)::contains)
                        .findFirst()
                        .ifPresent(cause -> report(
                                cause,
                                null,
                                "this would move objects of " + entity + " outside this context's restriction"));
            }
        }
    }

    /** A key that is stored already may stay. The owner of an embedded object is judged when it is written itself. */
    private void checkReferences() {
        Map<ForeignKey, Map<Tuple, List<ManagedObject>>> added = new LinkedHashMap<>();
        for (ManagedObject holder : objects) {
            for (ForeignKey key : holder.isPresent() ? holder.layout().foreignKeys : List.<ForeignKey>of()) {
                List<Tuple> stored =
                        holder.isUnsaved() ? List.of() : key.keysIn(holder.top().row());
                for (Tuple value : !key.isEmbedding() && onWrites.hidesSomeOf(key.target())
                        ? References.keysIn(holder, key)
                        : List.<Tuple>of()) {
                    if (!stored.contains(value)) {
                        HiddenMembers.file(added, key, value, holder);
                    }
                }
            }
        }
        added.forEach((key, holders) -> reportHidden(
                key.target(),
                key.targetAttributes(),
                holders,
                onWrites,
                holder -> report(
                        holder,
                        Validator.keyFor(holder.entity(), key.attributes().get(0)),
                        "it refers to a " + key.target() + " outside this context's restriction")));
    }

    private void checkDeleteRules() {
        HiddenMembers.keysOf(objects, all).forEach((relationship, owners) -> {
            reportHidden(
                    relationship,
                    owners,
                    onWrites,
                    owner -> report(
                            owner,
                            relationship.name(),
                            "cannot be deleted, since this relationship has objects outside this context's restriction"));
            // Only the outermost save knows which of the merely hidden members its cascades delete.
            if (parts.parent() == null
                    && owners.values().stream().flatMap(List::stream).anyMatch(owner -> denies(owner, relationship))) {
                reportHidden(relationship, owners, all.onlyHiding(), owner -> {
                    if (denies(owner, relationship)) {
                        report(
                                owner,
                                relationship.name(),
                                "cannot be deleted while this relationship has hidden objects");
                    }
                });
            }
        });
    }

    private static boolean denies(ManagedObject owner, Relationship relationship) {
        return relationship.deleteRule(owner.entity()) == DeleteRule.DENY;
    }

    /** The context cannot give hidden members a new value, and the store may not give it to those that are barred. */
    private void checkUpdateRules() {
        Map<ForeignKey, Map<Tuple, List<ManagedObject>>> changed = new LinkedHashMap<>();
        for (ManagedObject owner : objects) {
            for (ForeignKey key :
                    owner.isPresent() && !owner.isUnsaved() ? owner.layout().referringKeys : List.<ForeignKey>of()) {
                Tuple before = key.keyOf(owner.top().row());
                if (key.updateRule() != UpdateRule.NO_ACTION
                        && !before.hasNull()
                        && !before.equals(Pending.keyOf(key, owner))) {
                    HiddenMembers.file(changed, key, before, owner);
                }
            }
        }
        changed.forEach((key, owners) -> reportHidden(
                key.holder(),
                key.attributes(),
                owners,
                key.updateRule() == UpdateRule.STORE ? onWrites : all,
                owner -> report(
                        owner,
                        key.targetAttributes().get(0).name(),
                        "cannot change while hidden objects of " + key.holder() + " refer to it")));
    }

    private void reportHidden(
            Relationship relationship,
            Map<Tuple, List<ManagedObject>> owners,
            Restrictions by,
            Consumer<ManagedObject> reporter) {
        reportHidden(relationship.destination(), relationship.destinationAttributes(), owners, by, reporter);
    }

    /** Reports the objects whose keys lead to rows that some restrictions hide, other than those that this save writes. */
    private void reportHidden(
            Entity entity,
            List<Attribute> attributes,
            Map<Tuple, List<ManagedObject>> byKey,
            Restrictions by,
            Consumer<ManagedObject> reporter) {
        Restrictions hidden = by.complement();
        for (Entity kind : entity.concreteEntities()) {
            if (by.hidesRowsOf(kind)) {
                Stream.concat(
                                proposed.untouched(kind, attributes, byKey.keySet(), hidden).stream(),
                                proposed.editedAbove(kind, by))
                        .flatMap(row -> ProposedRows.keysIn(row, attributes).stream())
                        .distinct()
                        .forEach(key -> byKey.getOrDefault(key, List.of()).forEach(reporter));
            }
        }
    }

    private void report(ManagedObject object, @Nullable String key, String problem) {
        violations.accept(new Violation(object.object(), key, problem));
    }
}
