package dev.eof.control.save;

import dev.eof.api.ValidationException;
import dev.eof.api.Violation;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.DeleteRule;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import dev.eof.control.loading.References;
import dev.eof.control.objects.LookAhead;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds everything that keeps a context's changes from being saved. */
final class Validator {
    private final SaveParts parts;
    private final Set<Violation> violations = new LinkedHashSet<>();

    /** The keys whose owners have lost members of a required relationship. */
    private final Map<Relationship, Set<Tuple>> shrunk = new LinkedHashMap<>();

    private Validator(SaveParts parts) {
        this.parts = parts;
    }

    static void validate(SaveParts parts) {
        Validator validator = new Validator(parts);
        List<ManagedObject> edited = parts.edited();
        LookAhead.forEach(edited, validator::check);
        EmbeddedKeys.check(parts, edited, validator.violations::add);
        validator.checkShrunk();
        RestrictedWrites.validate(parts, parts.states().edited(), validator.violations::add);
        if (!validator.violations.isEmpty()) {
            throw new ValidationException(List.copyOf(validator.violations));
        }
    }

    /** What {@link #validate} would report for one object. Others count as its members, and by what their classes say of it. */
    static List<Violation> violationsOf(SaveParts parts, ManagedObject object) {
        Validator validator = new Validator(parts);
        for (ManagedObject edited : parts.edited()) {
            if (edited == object) {
                validator.check(edited);
            } else {
                validator.checkEffectsOnOthers(edited);
            }
        }
        EmbeddedKeys.check(parts, List.of(object), validator.violations::add);
        validator.shrunk.keySet().removeIf(relationship -> !object.entity().isKindOf(relationship.source()));
        validator.checkShrunk();
        RestrictedWrites.validate(parts, object.isEdited() ? Set.of(object) : Set.of(), validator.violations::add);
        return validator.violations.stream()
                .filter(violation -> ManagedObject.from(violation.object()) == object)
                .toList();
    }

    private void checkShrunk() {
        shrunk.forEach((relationship, keys) ->
                parts.references().targets(relationship.path().get(0).foreignKey(), keys).values().stream()
                        .filter(owner -> owner.exists() && relationship.isRequired(owner.entity()))
                        .forEach(owner -> requireDestination(owner, relationship)));
    }

    private void check(ManagedObject object) {
        Entity entity = object.entity();
        if (object.isPresent()) {
            entity.attributesToFetch().forEach(attribute -> check(object, attribute));
            entity.foreignKeys().forEach(foreignKey -> checkTargets(object, foreignKey));
            entity.restrictedValues().forEach((attribute, value) -> {
                if (!entity.mayLeaveRestriction() && !Values.equal(object.values()[attribute.index()], value)) {
                    report(object, attribute.name(), "this value marks the rows of " + entity + ", and cannot change");
                }
            });
        }
        for (Relationship relationship : entity.relationships()) {
            if (object.isPresent()
                    && relationship.isRequired(entity)
                    && (!object.isStored() || relationship.sourceHoldsKey())) {
                requireDestination(object, relationship);
            } else if (!object.isPresent()
                    && relationship.deleteRule(entity) == DeleteRule.DENY
                    && !parts.navigator().all(object, relationship).isEmpty()) {
                report(
                        object,
                        relationship.name(),
                        "cannot be deleted while this relationship has objects; delete or move them first");
            }
        }
        checkEffectsOnOthers(object);
    }

    private void checkEffectsOnOthers(ManagedObject object) {
        noteLosses(object);
        try {
            object.runValidation(violations::add);
        } catch (ValidationException e) {
            violations.addAll(e.violations());
        }
    }

    /** What is stored already is not judged again, so that old rows stay editable. */
    private void check(ManagedObject object, Attribute attribute) {
        Entity entity = object.entity();
        Object value = object.values()[attribute.index()];
        boolean isKey = entity.primaryKey().contains(attribute);
        if (attribute.isSynthetic()
                || (object.isStored() && Pending.same(object.row()[attribute.index()], value))
                || StoreDefaults.apply(object, attribute)) {
            return;
        }
        if (isKey && object.isStored() && !object.isUnsaved()) {
            report(object, attribute.name(), "a primary key cannot change; delete the object and create another");
        } else if (value != null
                || !(isKey ? entity.keyGenerator() != KeyGenerator.APPLICATION : mayStayEmpty(entity, attribute))) {
            ValueRules.check(
                    attribute, keyFor(entity, attribute), value, (key, problem) -> report(object, key, problem));
        }
    }

    private static boolean mayStayEmpty(Entity entity, Attribute attribute) {
        return attribute.isReadOnly()
                || !attribute.isValidated()
                || entity.versionAttribute().orElse(null) == attribute;
    }

    /** A foreign key that objects do not show goes by the name of its relationship. */
    static String keyFor(Entity entity, Attribute attribute) {
        return attribute.isClassProperty()
                ? attribute.name()
                : entity.relationships().stream()
                        .filter(each -> each.sourceHoldsKey()
                                && each.sourceAttributes().stream().anyMatch(held -> held.index() == attribute.index()))
                        .map(Relationship::name)
                        .findFirst()
                        .orElse(attribute.name());
    }

    private static List<Attribute> declaredKeyOf(Entity entity) {
        return entity.embedding().map(Embedding::key).orElse(entity.primaryKey());
    }

    private void checkTargets(ManagedObject object, ForeignKey foreignKey) {
        Attribute first = foreignKey.attributes().get(0);
        List<Tuple> keys = References.keysIn(object, foreignKey);
        // Within one hierarchy, a join from key to key leads to the object itself.
        boolean takesKey = !object.isStored()
                && !foreignKey.isLoose()
                && declaredKeyOf(foreignKey.holder()).equals(foreignKey.attributes())
                && foreignKey.holder().root() != foreignKey.target().root();
        if (keys.isEmpty() && takesKey && object.entity().keyGenerator() != KeyGenerator.APPLICATION) {
            report(
                    object,
                    keyFor(object.entity(), first),
                    "its primary key comes from a " + foreignKey.target() + ", and it has none");
        }
        if (object.isStored() && !foreignKey.differs(object.row(), object.values())) {
            return;
        }
        for (Tuple key : keys) {
            ManagedObject target = parts.references().known(foreignKey, key);
            // An owner is at hand for as long as anything can lead to it, so one that is not has been taken back.
            boolean deleted = target == null ? Pending.occursIn(key) || foreignKey.isEmbedding() : target.isDeleted();
            if (deleted && !leadsElsewhere(object, foreignKey)) {
                report(
                        object,
                        keyFor(object.entity(), first),
                        "it refers to a " + foreignKey.target() + " that has been deleted");
            }
        }
    }

    /** One column may refer to any of several entities, and then needs a target in only one of them. */
    private boolean leadsElsewhere(ManagedObject object, ForeignKey foreignKey) {
        return object.entity().foreignKeys().stream()
                .filter(other -> other != foreignKey && other.attributes().equals(foreignKey.attributes()))
                .flatMap(other -> other.keysIn(object.values()).stream()
                        .map(key -> parts.references().known(other, key)))
                .anyMatch(target -> target != null && !target.isDeleted());
    }

    private void noteLosses(ManagedObject holder) {
        for (ForeignKey foreignKey : holder.isStored() ? holder.entity().foreignKeys() : List.<ForeignKey>of()) {
            if (!holder.isPresent() || foreignKey.differs(holder.row(), holder.values())) {
                for (Relationship relationship : foreignKey.target().relationships()) {
                    Relationship first = relationship.path().get(0);
                    if (!first.sourceHoldsKey()
                            && first.foreignKey() == foreignKey
                            && foreignKey.target().concreteEntities().stream().anyMatch(relationship::isRequired)) {
                        shrunk.computeIfAbsent(relationship, unused -> new LinkedHashSet<>())
                                .addAll(foreignKey.keysIn(Pending.settleAll(holder.layout(), holder.row())));
                    }
                }
            }
        }
    }

    private void requireDestination(ManagedObject object, Relationship relationship) {
        boolean empty = relationship.sourceHoldsKey()
                ? relationship.foreignKey().keysIn(object.values()).isEmpty()
                        && relationship.sourceAttributes().stream().noneMatch(held -> StoreDefaults.apply(object, held))
                : parts.navigator().all(object, relationship).isEmpty();
        if (empty && relationship.sourceHoldsKey() && relationship.foreignKey().isEmbedding()) {
            report(
                    object,
                    relationship.isClassProperty() ? relationship.name() : null,
                    "it has no owner to be saved in; add it to "
                            + object.entity().embedding().orElseThrow());
        } else if (empty) {
            report(
                    object,
                    relationship.name(),
                    relationship.isToMany() ? "at least one object is required" : "a value is required");
        }
    }

    private void report(ManagedObject object, @Nullable String key, String problem) {
        violations.add(new Violation(object.object(), key, problem));
    }
}
