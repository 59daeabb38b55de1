package dev.eof.control.bulk;

import dev.eof.api.ValidationException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.model.Relationship;
import dev.eof.api.model.UpdateRule;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import dev.eof.control.loading.FetchedObjects;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.save.SaveParts;
import dev.eof.control.save.ValueRules;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Judges the values of a bulk change as a save judges those of objects. */
final class RowRules {
    static final String OVERFLOW = "a sum does not fit; use a smaller increment or a wider type";

    private final FetchedObjects.Intake intake;

    RowRules(SaveParts parts) {
        this.intake = parts.intake();
    }

    EntityLayout layoutOf(Entity entity) {
        return intake.scope().layoutOf(entity);
    }

    /** A violation needs an object. That is a fault for the row if there is one, and otherwise a blank that is not inserted. */
    ValidationException refusal(
            Entity entity, @Nullable Object @Nullable [] row, @Nullable String key, String problem) {
        Entity home = Homes.entityOf(entity);
        if (home != entity && row != null) {
            boolean mayName = !intake.access().restrictions().hidesSomeOf(entity);
            String place = " (in the " + home + " with the key "
                    + Homes.keyOf(home, entity.keyOf(row)).toList() + ")";
            return refusal(entity, null, key, mayName ? problem + place : problem);
        }
        Entity kind = entity.isAbstract() && !entity.concreteEntities().isEmpty()
                ? entity.concreteEntities().get(0)
                : entity;
        return (row == null || intake.access().restrictions().hidesSomeOf(kind)
                        ? intake.identities().blank(kind, null)
                        : intake.identities()
                                .fault(kind, layoutOf(kind).primaryKey.copy(row, new Object[row.length])))
                .refusal(key, problem);
    }

    static String missing(Relationship relationship) {
        return relationship.isToMany() ? "at least one object is required" : "a value is required";
    }

    /** Reports what is wrong with changing some attributes of a stored row to these values. */
    void checkUpdate(
            Entity entity,
            @Nullable Object[] values,
            AttributeSet changed,
            BiConsumer<@Nullable String, String> problems) {
        if (entity.isReadOnly()) {
            problems.accept(null, entity + " is read-only");
        }
        EntityLayout layout = layoutOf(entity);
        for (int index = changed.next(0); index >= 0; index = changed.next(index + 1)) {
            Attribute attribute = entity.attributes().get(index);
            if (layout.primaryKey.has(index)) {
                problems.accept(attribute.name(), "a primary key cannot change");
            }
            checkValue(entity, attribute, values[index], problems);
        }
        for (Relationship relationship : entity.relationships()) {
            if (relationship.sourceHoldsKey() && touches(changed, relationship.sourceAttributes())) {
                if (relationship.isRequired(entity)
                        && relationship.foreignKey().keysIn(values).isEmpty()) {
                    problems.accept(relationship.name(), missing(relationship));
                }
            }
        }
        for (ForeignKey key : layout.referringKeys) {
            if (key.updateRule() == UpdateRule.CASCADE && touches(changed, key.targetAttributes())) {
                problems.accept(
                        key.targetAttributes().get(0).name(),
                        "a bulk change cannot pass this value on to " + key.holder() + "; change the objects instead");
            }
        }
    }

    /** Reports a change that takes an owned row from its owner, where a save would look for orphans. */
    void checkOwnership(
            Entity entity,
            @Nullable Object[] values,
            AttributeSet changed,
            BiConsumer<@Nullable String, String> problems) {
        for (ForeignKey key : layoutOf(entity).foreignKeys) {
            for (Relationship relationship : key.relationships()) {
                if (relationship.ownsDestination()
                        && touches(changed, key.attributes())
                        && (relationship.sourceHoldsKey() || key.keysIn(values).isEmpty())) {
                    problems.accept(
                            key.attributes().get(0).name(),
                            "a bulk change cannot take a " + relationship.destination()
                                    + " from its owner; use deleteAll, or change the objects");
                }
            }
        }
    }

    /** Reports what is wrong with a new row, which leaves some attributes to the store. */
    void checkInsert(
            Entity entity,
            @Nullable Object[] values,
            List<Attribute> defaulted,
            BiConsumer<@Nullable String, String> problems) {
        if (entity.isAbstract() || entity.isReadOnly()) {
            problems.accept(
                    null, "no row matches, and " + entity + (entity.isAbstract() ? " is abstract" : " is read-only"));
        }
        EntityLayout layout = layoutOf(entity);
        for (Attribute attribute : entity.attributesToFetch()) {
            Object value = values[attribute.index()];
            boolean isMade = layout.primaryKey.has(attribute.index())
                    ? entity.keyGenerator() != KeyGenerator.APPLICATION && !comesFromTarget(entity)
                    : layout.storeMade.has(attribute.index());
            if (value == null
                    && !isMade
                    && !defaulted.contains(attribute)
                    && layout.primaryKey.has(attribute.index())) {
                problems.accept(attribute.name(), "a value is required");
            } else if (value != null || !(isMade || defaulted.contains(attribute))) {
                checkValue(entity, attribute, value, problems);
            }
        }
        for (Relationship relationship : entity.relationships()) {
            if (relationship.isRequired(entity)
                    && (!relationship.sourceHoldsKey()
                            || (relationship.foreignKey().keysIn(values).isEmpty()
                                    && relationship.sourceAttributes().stream().noneMatch(defaulted::contains)))) {
                problems.accept(relationship.name(), missing(relationship));
            }
        }
    }

    private boolean comesFromTarget(Entity entity) {
        for (ForeignKey key : layoutOf(entity).foreignKeys) {
            if (!key.isLoose()
                    && key.holder().primaryKey().equals(key.attributes())
                    && key.holder().root() != key.target().root()) {
                return true;
            }
        }
        return false;
    }

    private static void checkValue(
            Entity entity, Attribute attribute, @Nullable Object value, BiConsumer<@Nullable String, String> problems) {
        if (attribute.isReadOnly() && !entity.primaryKey().contains(attribute)) {
            problems.accept(attribute.name(), "this attribute is read-only");
        }
        Object marker = entity.restrictedValues().get(attribute);
        if (marker != null && !entity.mayLeaveRestriction() && !Values.equal(marker, value)) {
            problems.accept(attribute.name(), "this value marks the rows of " + entity + ", and cannot change");
        }
        if (value != null || attribute.isValidated()) {
            ValueRules.check(attribute, attribute.name(), value, problems);
        }
    }

    private static boolean touches(AttributeSet changed, List<Attribute> attributes) {
        for (Attribute attribute : attributes) {
            if (changed.has(attribute.index())) {
                return true;
            }
        }
        return false;
    }

    /** Gives a row its next version, if its entity has one. The array is changed. */
    void advanceVersion(Entity entity, @Nullable Object[] values) {
        entity.versionAttribute().ifPresent(version -> {
            Object last = values[version.index()];
            values[version.index()] = sum(entity, values, version, last == null ? 0 : (Number) last, BigDecimal.ONE);
        });
    }

    /** The exact sum in an attribute's stored form. Only a double is rounded. */
    Object sum(Entity entity, @Nullable Object[] row, Attribute attribute, Number value, BigDecimal amount) {
        try {
            if (value instanceof Double number) {
                double sum = number + amount.doubleValue();
                if (Double.isFinite(sum) || !Double.isFinite(number)) {
                    return sum;
                }
                throw new IllegalArgumentException();
            }
            return attribute.type().convert(((BigDecimal) ValueType.DECIMAL.convert(value)).add(amount));
        } catch (IllegalArgumentException e) {
            throw refusal(entity, row, attribute.name(), OVERFLOW);
        }
    }
}
