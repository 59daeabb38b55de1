package dev.eof.control.save;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.Violation;
import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Tells what a save would do with an object. Nothing here counts as the program's read of a value. */
public final class ChangeInspector {
    private final SaveParts parts;

    public ChangeInspector(SaveParts parts) {
        this.parts = parts;
    }

    public static boolean isNew(ManagedObject object) {
        return object.isUnsaved() && !object.isDeleted();
    }

    /** The edited objects of one kind, in a set that does not follow later edits. */
    public Set<EnterpriseObject> editedObjects(Predicate<ManagedObject> kind) {
        Set<EnterpriseObject> objects = new LinkedHashSet<>();
        for (ManagedObject object : parts.edited()) {
            if (kind.test(object)) {
                objects.add(object.object());
            }
            // A change to an embedded object is one to its owners.
            for (ManagedObject owner : parts.references().ownersOf(object)) {
                if (kind.test(owner)) {
                    objects.add(owner.object());
                }
            }
        }
        return Collections.unmodifiableSet(objects);
    }

    /** The object's own properties as they were before its edits. */
    public Map<String, @Nullable Object> committedValues(ManagedObject object) {
        parts.faults().forReading(object);
        if (!object.isStored()) {
            return Map.of();
        }
        Entity entity = object.entity();
        @Nullable Object[] row = Pending.settleAll(object.layout(), object.row());
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        for (Attribute attribute : entity.attributes()) {
            if (attribute.isClassProperty()) {
                values.put(attribute.name(), shown(attribute, row[attribute.index()]));
            }
        }
        for (Relationship relationship : entity.relationships()) {
            if (isOwnProperty(relationship)) {
                values.put(relationship.name(), destinationOf(relationship, row));
            }
        }
        return Collections.unmodifiableMap(values);
    }

    private @Nullable Object destinationOf(Relationship relationship, @Nullable Object[] row) {
        List<Tuple> keys = relationship.foreignKey().keysIn(row);
        Map<Tuple, ManagedObject> targets =
                keys.isEmpty() ? Map.of() : parts.references().targets(relationship.foreignKey(), keys);
        List<EnterpriseObject> destinations = keys.stream()
                .map(targets::get)
                .filter(target -> target != null && parts.references().isShown(relationship.foreignKey(), target))
                .map(ManagedObject::object)
                .toList();
        if (relationship.isToMany()) {
            return destinations;
        }
        return destinations.isEmpty() ? null : destinations.get(0);
    }

    public Set<String> changedKeys(ManagedObject object) {
        if (!object.isPresent()) {
            return Set.of();
        }
        Set<String> keys = new LinkedHashSet<>(
                object.isEdited() ? keysThatDiffer(object.layout(), object.rowIfStored(), object.values()) : Set.of());
        for (ManagedObject member : parts.references().editedIn(object)) {
            Embedding embedding = member.entity().embedding().orElseThrow();
            while (!object.entity().embeddings().contains(embedding)) {
                embedding = embedding.owner().embedding().orElseThrow();
            }
            keys.add(embedding.relationship().name());
        }
        return Collections.unmodifiableSet(keys);
    }

    /** The properties that an object shows and that differ between two rows. No row is one of nulls. */
    static Set<String> keysThatDiffer(
            EntityLayout layout, @Nullable Object @Nullable [] row, @Nullable Object[] values) {
        Entity entity = layout.entity;
        @Nullable Object[] before = row == null ? new Object[values.length] : Pending.settleAll(layout, row);
        @Nullable Object[] after = Pending.settleAll(layout, values);
        Set<String> keys = new LinkedHashSet<>();
        for (Attribute attribute : entity.attributes()) {
            int index = attribute.index();
            if (attribute.isClassProperty()
                    && !Pending.same(orEmpty(attribute, before[index]), orEmpty(attribute, after[index]))) {
                keys.add(attribute.name());
            }
        }
        for (Relationship relationship : entity.relationships()) {
            if (isOwnProperty(relationship)
                    && !relationship
                            .foreignKey()
                            .keysIn(before)
                            .equals(relationship.foreignKey().keysIn(after))) {
                keys.add(relationship.name());
            }
        }
        for (Embedding embedding : entity.embeddings()) {
            int field = embedding.field().index();
            if (!Values.equal(EmbeddedLayout.elementsOf(before[field]), EmbeddedLayout.elementsOf(after[field]))) {
                keys.add(embedding.relationship().name());
            }
        }
        return Collections.unmodifiableSet(keys);
    }

    /** Whether an object's own row decides a relationship that it shows. */
    private static boolean isOwnProperty(Relationship relationship) {
        return relationship.isClassProperty() && !relationship.isFlattened() && relationship.sourceHoldsKey();
    }

    /** A stored value as the program would read it. */
    static @Nullable Object shown(Attribute attribute, @Nullable Object value) {
        return attribute.toJava(Pending.visible(attribute, orEmpty(attribute, value)));
    }

    private static @Nullable Object orEmpty(Attribute attribute, @Nullable Object value) {
        return value == null && attribute.type() == ValueType.LIST ? List.of() : value;
    }

    /** Judges an object as a save would, after the save's rules, which are then taken back. */
    public List<Violation> violationsOf(ManagedObject object) {
        return parts.editor().tentatively(() -> {
            SaveRules.apply(parts);
            return parts.editor().whileFrozen(() -> Validator.violationsOf(parts, object));
        });
    }
}
