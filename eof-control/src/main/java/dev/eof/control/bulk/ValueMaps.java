package dev.eof.control.bulk;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.Increment;
import dev.eof.api.QueryException;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import dev.eof.control.loading.Faults;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import dev.eof.control.objects.Scope;
import dev.eof.control.properties.KeyWriter;
import dev.eof.control.save.SaveParts;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads the maps of a bulk change: it resolves their keys, and converts their values as {@code takeValueForKey} does. */
final class ValueMaps {
    private final Entity entity;
    private final EntityLayout layout;
    private final AttributeSet fetched;
    private final RowRules rules;
    private final Scope scope;
    private final Faults faults;

    ValueMaps(SaveParts parts, Entity entity) {
        this.entity = entity;
        this.rules = new RowRules(parts);
        this.layout = rules.layoutOf(entity);
        this.fetched = AttributeSet.of(entity.attributesToFetch());
        this.scope = parts.intake().scope();
        this.faults = parts.faults();
    }

    /** A row in which every attribute has some value, to stand for those that are not known. */
    static @Nullable Object[] unknownRow(Entity entity) {
        return Collections.nCopies(entity.attributes().size(), "unknown").toArray();
    }

    /** The attributes that a key stands for. */
    List<Attribute> attributesOf(String key) {
        Property property = entity.property(key);
        refuseEmbedding(key, property);
        if (property instanceof Attribute attribute && fetched.has(attribute.index())) {
            return List.of(attribute);
        }
        if (property instanceof Relationship toOne
                && !toOne.isFlattened()
                && !toOne.isToMany()
                && toOne.sourceHoldsKey()) {
            return toOne.foreignKey().attributes();
        }
        throw new QueryException(entity + "." + key + " cannot be used in a bulk change, which takes the attributes of "
                + entity + " and the to-ones whose keys it holds.");
    }

    private void refuseEmbedding(String key, Property property) {
        String start = entity + "." + key + " cannot be used in a bulk change";
        if (property instanceof Attribute attribute && attribute.isSynthetic()) {
            throw new QueryException(
                    start + ", since EOF keeps it for itself. Name a property that the model declares.");
        }
        if (property instanceof Relationship relationship
                && !relationship.isFlattened()
                && relationship.foreignKey().isEmbedding()) {
            throw new QueryException(start
                    + (relationship.sourceHoldsKey()
                            ? ", which cannot move embedded objects to another owner. Move them as objects instead."
                            : ", since it holds embedded objects. Use updateAll or deleteAll on "
                                    + relationship.destination() + ", or change the objects."));
        }
    }

    GivenValues read(long number, Map<String, ? extends @Nullable Object> map) {
        @Nullable Object[] values = new Object[entity.attributes().size()];
        AttributeSet given = AttributeSet.NONE;
        for (Map.Entry<String, ? extends @Nullable Object> entry : map.entrySet()) {
            String key = String.valueOf(entry.getKey());
            Object value = entry.getValue();
            try {
                List<Attribute> attributes = attributesOf(key);
                Relationship toOne = entity.property(key) instanceof Relationship relationship ? relationship : null;
                Tuple target = toOne == null || value == null ? null : keyOf(toOne, value);
                if (toOne != null && value == null) {
                    attributes = KeyWriter.columnsToClear(
                            layout, unknownRow(entity), toOne.foreignKey(), scope.visibility.restrictions());
                }
                for (int i = 0; i < attributes.size(); i++) {
                    Attribute attribute = attributes.get(i);
                    Object stored = target == null ? stored(attribute, value) : Pending.fit(attribute, target.get(i));
                    if (given.has(attribute.index()) && !Values.equal(values[attribute.index()], stored)) {
                        throw new IllegalArgumentException("another key gives " + attribute.name() + " another value");
                    }
                    values[attribute.index()] = stored;
                    given = given.with(attribute.index());
                }
            } catch (IllegalArgumentException e) {
                throw rules.refusal(entity, null, key, GivenValues.placeOf(number) + e.getMessage());
            } catch (QueryException e) {
                throw number == 0 ? e : new QueryException("In row " + number + " of upsertAll: " + e.getMessage());
            }
        }
        return new GivenValues(number, values, given);
    }

    private @Nullable Object stored(Attribute attribute, @Nullable Object value) {
        if (layout.version.has(attribute.index())) {
            throw new IllegalArgumentException("each change sets the version");
        }
        if (!(value instanceof Increment increment)) {
            return readable(attribute, attribute.toStored(value));
        }
        int index = attribute.index();
        if (!attribute.type().isNumber()
                || layout.primaryKey.has(index)
                || layout.referred.has(index)
                || layout.foreignKeys.stream()
                        .anyMatch(key -> AttributeSet.of(key.attributes()).has(index))) {
            throw new IllegalArgumentException("only a number that is no key can take an increment");
        }
        int scale = attribute.type() == ValueType.INT || attribute.type() == ValueType.LONG
                ? 0
                : attribute.scale().orElse(Integer.MAX_VALUE);
        BigDecimal amount = increment.amount();
        if (amount.stripTrailingZeros().scale() > scale) {
            throw new IllegalArgumentException(
                    "the increment has more than " + scale + " digits after the point; round it first");
        }
        return amount.scale() > scale ? Increment.by(amount.setScale(scale)) : increment;
    }

    /** A value in stored form, such as an enum's name, must not leave rows that no object could show. */
    private static @Nullable Object readable(Attribute attribute, @Nullable Object stored) {
        try {
            attribute.toJava(stored);
            return stored;
        } catch (StoreException e) {
            throw new IllegalArgumentException(
                    Objects.requireNonNullElse(e.getCause(), e).getMessage(), e);
        }
    }

    private Tuple keyOf(Relationship toOne, Object value) {
        ManagedObject target = value instanceof EnterpriseObject object ? ManagedObject.from(object) : null;
        if (target == null || !target.entity().isKindOf(toOne.destination())) {
            throw new IllegalArgumentException(
                    "expected a " + toOne.destination() + ", or its key under " + toOne.sourceAttributes());
        }
        if (target.scope() != scope) {
            throw new IllegalArgumentException(target + " belongs to another editing context; use localInstanceOf");
        }
        if (target.isUnsaved() || !target.exists()) {
            throw new IllegalArgumentException(target
                    + (target.isPresent() && target.isUnsaved()
                            ? " has no row yet; save it first"
                            : " has been deleted"));
        }
        ForeignKey key = toOne.foreignKey();
        if (!key.refersToPrimaryKey()) {
            faults.forReading(target);
        }
        Tuple stored = key.keyOf(target.row());
        if (stored.hasNull() || !stored.equals(key.keyOf(target.values()))) {
            throw new IllegalArgumentException(target + " has no saved value for " + key.targetAttributes());
        }
        return stored;
    }
}
