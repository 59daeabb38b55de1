package dev.eof.control.save;

import static java.util.Objects.requireNonNull;

import dev.eof.api.Conflict;
import dev.eof.api.ConflictException;
import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.DeleteRule;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import dev.eof.control.objects.Reads;
import dev.eof.control.properties.JoinRows;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Hands a nested context's changes to its parent's objects, as one step that the parent can undo. */
final class ParentSave {
    private final SaveParts child;
    private final SaveParts parent;

    ParentSave(SaveParts child, SaveParts parent) {
        this.child = child;
        this.parent = parent;
    }

    Runnable run(List<ManagedObject> objects) {
        List<Conflict> conflicts = new ArrayList<>();
        Set<ManagedObject> merged = new HashSet<>();
        for (ManagedObject object : objects) {
            ManagedObject twin = object.isStored() ? null : equalLinkInParent(object);
            if (twin != null
                    && object.change()
                            .written()
                            .differing(object.values(), twin.values())
                            .isEmpty()) {
                merged.add(object);
            } else if (twin != null
                    && twin.layout()
                            .primaryKey
                            .differing(object.values(), twin.values())
                            .isEmpty()
                    && !twin.entity().keyOf(twin.values()).hasNull()) {
                conflicts.add(object.conflictWith(twin.values()));
            } else {
                conflictOf(object).ifPresent(conflicts::add);
            }
        }
        if (!conflicts.isEmpty()) {
            throw new ConflictException(conflicts);
        }

        parent.editor().step(() -> {
            handOver(objects.stream().filter(object -> !merged.contains(object)).toList());
            for (ManagedObject object : objects) {
                @Nullable Object[] values = Pending.settleAll(object.layout(), object.values());
                if (object.isPresent() && !merged.contains(object)) {
                    child.states().saved(object, values, originalOf(object));
                } else {
                    child.states().withdraw(object, values);
                }
            }
        });
        return () -> {};
    }

    /** The parent's join row between the same two objects as a new one, or null. */
    private @Nullable ManagedObject equalLinkInParent(ManagedObject link) {
        for (Relationship relationship : JoinRows.manyToManysOver(link.entity())) {
            ManagedObject source = endInParent(link, relationship.path().get(0).foreignKey());
            ManagedObject destination =
                    endInParent(link, relationship.path().get(1).foreignKey());
            if (source != null && destination != null) {
                return parent.joinRows().between(source, relationship, destination).stream()
                        .filter(row -> row.isListed() && !isDeletedInChild(row))
                        .findFirst()
                        .orElse(null);
            }
        }
        return null;
    }

    private @Nullable ManagedObject endInParent(ManagedObject link, ForeignKey key) {
        ManagedObject end = child.references().one(link, key, 1);
        return end == null ? null : end.inParent();
    }

    private boolean isDeletedInChild(ManagedObject original) {
        ManagedObject own = child.intake().identities().counterpartOf(original);
        return own != null && own.isStored() && !own.isPresent();
    }

    /** An update conflicts if the parent has changed that property, and a delete if it has changed any. */
    private Optional<Conflict> conflictOf(ManagedObject object) {
        ManagedObject original = object.inParent();
        Optional.ofNullable(original).ifPresent(parent.intake().arrivals()::revive);
        if (original == null || !object.isStored()) {
            return Optional.ofNullable(original)
                    .filter(ManagedObject::isPresent)
                    .map(theirs -> object.conflictWith(theirs.values()));
        }
        boolean overwrites = !Reads.overwritten(object).isEmpty();
        if (!original.isListed()
                && !original.is(ManagedObject.Flag.KEY_ONLY)
                && (object.isPresent() || !original.isStored() || original.is(ManagedObject.Flag.FAULT))) {
            return object.isPresent() || overwrites ? Optional.of(object.conflictWith(null)) : Optional.empty();
        }
        EntityLayout layout = object.layout();
        @Nullable Object[] theirs = parent.faults().forWriting(original);
        AttributeSet compared = (object.isPresent()
                        ? layout.wholeProperties(object.change().written())
                        : layout.all.minus(layout.storeMade).minus(placeOf(layout)))
                .plus(layout.version.where(index -> Reads.has(object, index)))
                // A key that the parent's save has made is no change of the parent's.
                .minus(layout.primaryKey.where(index -> object.row()[index] == null || theirs[index] == null));
        return overwrites || !compared.differing(object.row(), theirs).isEmpty()
                ? Optional.of(object.conflictWith(theirs))
                : Optional.empty();
    }

    /** What changes in an embedded object when its neighbours do, or when it is saved. */
    private static AttributeSet placeOf(EntityLayout layout) {
        EmbeddedLayout embedded = layout.embedded;
        return embedded == null
                ? AttributeSet.NONE
                : layout.primaryKey
                        .minus(layout.setOf(embedded.ownerKey.attributes()))
                        .plus(AttributeSet.of(embedded.rank))
                        .plus(AttributeSet.of(embedded.element));
    }

    private void handOver(List<ManagedObject> objects) {
        List<ManagedObject> kept =
                objects.stream().filter(ManagedObject::isPresent).toList();
        // Every new object needs its counterpart before any stand-in that names it is handed over.
        kept.stream()
                .filter(object -> !object.isStored())
                .forEach(child.intake().identities()::passUp);
        for (ManagedObject object : kept) {
            if (!object.isStored()) {
                parent.editor().receiveInsert(originalOf(object), object.change());
            }
        }
        for (ManagedObject object : objects) {
            AttributeSet written = object.change().written();
            AttributeSet handed = object.isPresent() ? written : written.and(keysWithRules(object));
            if (object.isStored()
                    && (object.isPresent()
                            || (!handed.isEmpty() && originalOf(object).isListed()))) {
                parent.keys()
                        .receive(
                                originalOf(object),
                                Pending.settleAll(object.layout(), object.values()),
                                object.layout().wholeProperties(handed));
            }
        }
        // The rules run again, since the parent may have made links that the nested context never saw.
        for (ManagedObject object : kept) {
            for (ForeignKey key : object.layout().foreignKeys) {
                if (!object.isStored()
                        || !object.change()
                                .written()
                                .and(object.layout().setOf(key.attributes()))
                                .isEmpty()) {
                    parent.keys().displaceRivals(originalOf(object), key);
                }
            }
        }
        List<ManagedObject> deleted = objects.stream()
                .filter(object -> !object.isPresent())
                .map(ParentSave::originalOf)
                .filter(ManagedObject::isListed)
                .toList();
        deleted.forEach(parent.editor()::receiveDelete);
        parent.deleteRules().apply(deleted);
    }

    /** The foreign keys that still matter in a deleted object, because its rules follow them. */
    private static AttributeSet keysWithRules(ManagedObject object) {
        return object.entity().relationships().stream()
                .filter(each -> each.deleteRule(object.entity()) == DeleteRule.CASCADE
                        || each.deleteRule(object.entity()) == DeleteRule.DENY)
                .filter(each -> each.path().size() == 1 && each.sourceHoldsKey())
                .map(each -> AttributeSet.of(each.sourceAttributes()))
                .reduce(AttributeSet.NONE, AttributeSet::plus);
    }

    private static ManagedObject originalOf(ManagedObject object) {
        return requireNonNull(object.inParent());
    }
}
