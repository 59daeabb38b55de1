package dev.eof.api.model;

import dev.eof.api.QueryException;
import dev.eof.api.internal.Limit;
import dev.eof.api.value.ValueType;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Builds the relationships and flattened attributes of a group, once all its entities exist. */
final class RelationshipLinker {
    private static final long EMBEDDED_PER_OWNER = 10;

    private record Definition(Entity entity, String name, Section section, boolean isAttribute) {}

    /** A property that some entity of a hierarchy may yet get. */
    private record Awaited(Entity root, String name) {}

    private final Map<String, Entity> entities;
    private final Map<Entity, EntityCompiler> compilers;
    private final Map<Relationship, Section> joining = new LinkedHashMap<>();
    private final List<Definition> definitions = new ArrayList<>();
    private final List<Definition> restatements = new ArrayList<>();

    RelationshipLinker(Map<String, Entity> entities, Map<Entity, EntityCompiler> parentsFirst) {
        this.entities = entities;
        this.compilers = parentsFirst;
    }

    void link() {
        compilers.forEach((entity, compiler) -> {
            compiler.flattened.forEach((name, section) -> definitions.add(new Definition(entity, name, section, true)));
            List<Section> sections = new ArrayList<>(compiler.section.sections("relationships"));
            if (compiler.embedded != null && compiler.embedded.isJoined()) {
                sections.add(0, compiler.embedded.relationship());
            }
            for (Section section : sections) {
                String name = section.name();
                if (name != null) {
                    declare(entity, name, section.about(entity + "." + name));
                }
            }
        });
        ForeignKeys.assign(joining.keySet());
        flattenAll();
        compilers.keySet().forEach(RelationshipLinker::number);
        joining.forEach(RelationshipLinker::describeForeignKey);
        joining.forEach(RelationshipLinker::refuseAmbiguousReference);
        joining.forEach(RelationshipLinker::chooseDeleteRule);
        restatements.forEach(RelationshipLinker::restate);
    }

    /** A definition may use another, so each waits for the first property that it lacks. */
    private void flattenAll() {
        Map<Awaited, List<Definition>> waiting = new HashMap<>();
        Set<Definition> unresolved = new LinkedHashSet<>(definitions);
        Deque<Definition> ready = new ArrayDeque<>(definitions);
        for (Definition definition = ready.poll(); definition != null; definition = ready.poll()) {
            Awaited missing = firstMissing(definition);
            if (missing != null) {
                waiting.computeIfAbsent(missing, unused -> new ArrayList<>()).add(definition);
            } else if (resolves(definition) || !definition.isAttribute) {
                unresolved.remove(definition);
                flatten(definition);
                ready.addAll(Objects.requireNonNullElse(
                        waiting.remove(new Awaited(definition.entity.root(), definition.name)), List.of()));
            }
        }
        // A calculation may use any number of others, so those go round until no more can be read.
        for (int before = -1; unresolved.size() != before; ) {
            before = unresolved.size();
            for (Definition definition : List.copyOf(unresolved)) {
                if (resolves(definition)) {
                    unresolved.remove(definition);
                    flatten(definition);
                }
            }
        }
        // One that uses another of these must not be told that there is no such key.
        unresolved.stream()
                .filter(Definition::isAttribute)
                .forEach(each -> each.entity.unavailable.put(each.name, "its definition is wrong, or uses itself"));
        unresolved.forEach(RelationshipLinker::flatten);
    }

    private static boolean resolves(Definition definition) {
        try {
            return !pathOf(definition).isEmpty();
        } catch (QueryException e) {
            return false;
        }
    }

    private static List<Property> pathOf(Definition definition) {
        String text = definition.section.text("definition", "");
        return definition.isAttribute
                ? Definitions.resolve(definition.entity, definition.name, text)
                : definition.entity.path(text);
    }

    private static @Nullable Awaited firstMissing(Definition definition) {
        Entity owner = definition.entity;
        for (String key : definition.section.text("definition", "").split("\\.", -1)) {
            Property property = owner.findProperty(key);
            if (!(property instanceof Relationship step)) {
                return property == null ? new Awaited(owner.root(), key) : null;
            }
            owner = step.destination;
        }
        return null;
    }

    /** Gives a sub-entity its own rules for a relationship that it inherits. */
    private static void restate(Definition restatement) {
        Section section = restatement.section;
        Entity heir = restatement.entity;
        if (!(heir.findProperty(restatement.name) instanceof Relationship inherited) || inherited.source == heir) {
            if (!heir.unavailable.containsKey(restatement.name)) {
                section.error("\"destination\" is missing");
            }
            return;
        }
        section.allow("name", "required", "deleteRule");
        if (section.has("required")) {
            inherited.requiredOfHeirs.put(heir, section.flag("required", false));
        }
        DeleteRule rule = section.choice("deleteRule", DeleteRule.class);
        if (rule == DeleteRule.STORE || (rule != null && inherited.isFlattened())) {
            section.error(
                    "deleteRule",
                    "a sub-entity cannot give an inherited relationship the rule store, or a flattened one any rule");
        } else if (rule != null) {
            inherited.rulesOfHeirs.put(heir, rule);
        }
    }

    private void declare(Entity entity, String name, Section section) {
        if (section.has("definition")) {
            definitions.add(new Definition(entity, name, section, false));
            return;
        }
        if (entity.parent != null && !section.has("destination") && !section.has("joins")) {
            restatements.add(new Definition(entity, name, section, false));
            return;
        }
        section.allow(
                "name",
                "destination",
                "holdsKey",
                "loose",
                "nullIfMissing",
                "toMany",
                "joins",
                "inverse",
                "required",
                "deleteRule",
                "updateRule",
                "matchesByCollation",
                "ownsDestination",
                "propagatesPrimaryKey",
                "classProperty",
                "batchSize",
                "ignoreIfDangling");
        String destinationName = section.requiredText("destination");
        Entity destination = entities.get(destinationName);
        if (destination == null) {
            if (destinationName != null) {
                dangling(
                        entity,
                        name,
                        section,
                        "destination",
                        "there is no entity '" + destinationName + "' in the models that were loaded."
                                + section.suggest(destinationName, entities.keySet()));
            }
            return;
        }
        Relationship relationship = direct(entity, name, section, destination);
        if (join(relationship, section) && add(entity, relationship, section)) {
            chooseHolder(relationship, section);
            joining.put(relationship, section);
            if (section.has("inverse")) {
                declareInverse(relationship, section.section("inverse"));
            }
        }
    }

    /** The keys of an embedded entity recur in each owner, so a reference to one would find an object of any owner. */
    private static void refuseAmbiguousReference(Relationship relationship, Section section) {
        Embedding embedding = relationship.destination.embedding;
        List<Attribute> referred = relationship.destinationAttributes;
        if (embedding == null
                || !relationship.sourceHoldsKey
                || referred.stream()
                        .anyMatch(part -> part.type() == ValueType.UUID || part.type() == ValueType.OBJECT_ID)) {
            return;
        }
        if (embedding.key.containsAll(referred)
                || embedding.uniqueKeys.stream().anyMatch(key -> key.containsAll(referred))) {
            section.error(referred + " is unique only within one " + embedding.owner + ", and so cannot tell which "
                    + embedding.entity + " is meant. Refer to the " + embedding.outermost()
                    + ", or to a uuid or objectId");
        }
    }

    private static void chooseHolder(Relationship relationship, Section section) {
        if (!section.has("holdsKey")) {
            return;
        }
        if (relationship.sourceAttributes.get(0).type() == ValueType.LIST
                || relationship.destinationAttributes.get(0).type() == ValueType.LIST) {
            section.error("holdsKey", "\"holdsKey\" does not apply to a list of keys");
        } else {
            relationship.holdsKey = section.flag("holdsKey", false);
        }
    }

    /** Gives the destination the way back, so that its own model need not know of this one. */
    private void declareInverse(Relationship forward, Section section) {
        section.allow(
                "name",
                "toMany",
                "required",
                "deleteRule",
                "updateRule",
                "matchesByCollation",
                "ownsDestination",
                "propagatesPrimaryKey",
                "nullIfMissing",
                "classProperty",
                "batchSize");
        String name = section.name();
        if (name == null) {
            return;
        }
        Relationship inverse = direct(forward.destination, name, section, forward.source);
        inverse.sourceAttributes = forward.destinationAttributes;
        inverse.destinationAttributes = forward.sourceAttributes;
        String mismatch = mismatch(
                inverse.sourceAttributes.get(0),
                inverse.destinationAttributes.get(0),
                inverse.toMany,
                inverse.sourceAttributes.size());
        if (mismatch != null) {
            section.error("in \"inverse\": " + mismatch);
        } else if (add(inverse.source, inverse, section)) {
            joining.put(inverse, section);
        }
    }

    private static Relationship direct(Entity entity, String name, Section section, Entity destination) {
        Relationship relationship = relationship(entity, name, section, destination);
        relationship.path = List.of(relationship);
        relationship.toMany = section.flag("toMany", false);
        relationship.ownsDestination = section.flag("ownsDestination", false);
        relationship.propagatesPrimaryKey = section.flag("propagatesPrimaryKey", false);
        return relationship;
    }

    private static Relationship relationship(Entity entity, String name, Section section, Entity destination) {
        Relationship relationship = new Relationship();
        relationship.name = name;
        relationship.source = entity;
        relationship.destination = destination;
        relationship.classProperty = section.flag("classProperty", true);
        relationship.required = section.flag("required", false);
        // One batch of owners holds many more objects, and their destinations should still come together.
        long usual = destination.batchSize
                * (relationship.source.embedding == null || destination.embedding != null ? 1L : EMBEDDED_PER_OWNER);
        relationship.batchSize =
                section.number("batchSize", 1, Integer.MAX_VALUE, (int) Math.min(usual, Integer.MAX_VALUE));
        relationship.deleteRule = DeleteRule.NO_ACTION;
        relationship.userInfo = section.userInfo();
        return relationship;
    }

    private static boolean join(Relationship relationship, Section section) {
        Section joins = section.section("joins");
        List<Attribute> sources = new ArrayList<>();
        List<Attribute> destinations = new ArrayList<>();
        for (String name : joins.keys()) {
            try {
                String other = joins.text(name, name);
                Attribute source = relationship.source.attribute(name);
                Attribute destination = relationship.destination.attribute(other);
                String mismatch = mismatch(
                        source, destination, relationship.toMany, joins.keys().size());
                if (mismatch != null) {
                    dangling(
                            relationship.source,
                            relationship.name,
                            section,
                            "joins",
                            "cannot join " + source + " to " + destination + ": " + mismatch);
                    return false;
                }
                sources.add(source);
                destinations.add(destination);
            } catch (QueryException e) {
                dangling(relationship.source, relationship.name, section, "joins", "in \"joins\": " + e.getMessage());
                return false;
            }
        }
        if (sources.isEmpty()) {
            dangling(
                    relationship.source,
                    relationship.name,
                    section,
                    "joins",
                    "\"joins\" must map at least one source attribute to a destination attribute");
        }
        relationship.sourceAttributes = List.copyOf(sources);
        relationship.destinationAttributes = List.copyOf(destinations);
        return !sources.isEmpty();
    }

    private static @Nullable String mismatch(Attribute source, Attribute destination, boolean toMany, int joins) {
        boolean sourceList = source.type() == ValueType.LIST;
        boolean destinationList = destination.type() == ValueType.LIST;
        if ((sourceList || destinationList) && (joins > 1 || !toMany || sourceList == destinationList)) {
            return "a list of keys joins by itself to a single value, in a to-many";
        }
        ValueType a = (sourceList ? source.element() : source).type();
        ValueType b = (destinationList ? destination.element() : destination).type();
        return a.joins(b) ? null : "the types are " + a + " and " + b;
    }

    private static void flatten(Definition definition) {
        Section section = definition.section;
        List<Property> path;
        try {
            path = pathOf(definition);
        } catch (QueryException e) {
            dangling(definition.entity, definition.name, section, "definition", "in \"definition\": " + e.getMessage());
            return;
        }
        List<Relationship> steps = path.stream()
                .filter(Relationship.class::isInstance)
                .map(Relationship.class::cast)
                .toList();
        boolean toMany = steps.stream().anyMatch(Relationship::isToMany);
        if (path.size() > Limit.KEY_PATH_DEPTH.value()) {
            section.error("definition", Limit.KEY_PATH_DEPTH.refusal());
        } else if (definition.isAttribute) {
            section.allow("name", "definition", "type", "classProperty", "ignoreIfDangling");
            if (!toMany && steps.size() == path.size() - 1 && path.get(steps.size()) instanceof Attribute attribute) {
                Definitions.checkType(section, attribute);
                add(
                        definition.entity,
                        new FlattenedAttribute(
                                definition.name,
                                steps,
                                attribute,
                                section.flag("classProperty", true),
                                section.userInfo()),
                        section);
            } else {
                dangling(
                        definition.entity,
                        definition.name,
                        section,
                        "definition",
                        "a flattened attribute follows to-one relationships to an attribute");
            }
        } else if (steps.size() == path.size()) {
            section.allow("name", "definition", "classProperty", "required", "ignoreIfDangling");
            Relationship relationship =
                    relationship(definition.entity, definition.name, section, steps.get(steps.size() - 1).destination);
            relationship.path = steps;
            relationship.toMany = toMany;
            add(definition.entity, relationship, section);
        } else {
            dangling(
                    definition.entity,
                    definition.name,
                    section,
                    "definition",
                    "a flattened relationship follows relationships only");
        }
    }

    private static void dangling(Entity entity, String name, Section section, String key, String problem) {
        if (section.flag("ignoreIfDangling", false)) {
            section.warn(problem);
        } else {
            section.error(key, problem);
        }
        entity.family().forEach(member -> member.unavailable.put(name, problem));
    }

    private static boolean add(Entity entity, Property property, Section section) {
        List<Entity> clashes = new ArrayList<>();
        entity.family().forEach(member -> {
            if (member.properties.putIfAbsent(property.name(), property) != null) {
                clashes.add(member);
            }
        });
        clashes.forEach(member -> section.error("name", member + " already has a property of this name"));
        return clashes.isEmpty();
    }

    private static void number(Entity entity) {
        if (entity.parent != null) {
            entity.relationships.addAll(entity.parent.relationships);
        }
        for (Property property : entity.properties.values()) {
            if (property instanceof Relationship relationship && relationship.source == entity) {
                relationship.index = entity.relationships.size();
                entity.relationships.add(relationship);
            }
        }
    }

    /** Rows that cannot outlive the source go with it: owned ones, those keyed by it, and the join rows of a many-to-many. */
    private static void chooseDeleteRule(Relationship relationship, Section section) {
        ForeignKey key = relationship.foreignKey();
        boolean dependent =
                !relationship.sourceHoldsKey && key.holder().primaryKey.containsAll(key.attributes());
        boolean joinRows = relationship.source.relationships.stream()
                        .anyMatch(other -> other.isManyToMany() && other.path.get(0) == relationship)
                && relationship.destination.attributes.size()
                        <= 2 * key.attributes().size() + 1;
        DeleteRule ofDependent = key.loose ? DeleteRule.NO_ACTION : DeleteRule.CASCADE;
        relationship.deleteRule = Objects.requireNonNullElse(
                section.choice("deleteRule", DeleteRule.class),
                relationship.ownsDestination || joinRows
                        ? DeleteRule.CASCADE
                        : dependent ? ofDependent : DeleteRule.NULLIFY);
    }

    /** Either end of a relationship may say what holds for the foreign key that both share. */
    private static void describeForeignKey(Relationship relationship, Section section) {
        ForeignKey key = relationship.foreignKey();
        key.loose |= section.flag("loose", false);
        key.matchesByCollation |= section.flag("matchesByCollation", false);
        if (section.flag("nullIfMissing", false)) {
            if (relationship.toMany || !relationship.sourceHoldsKey) {
                section.error(
                        "nullIfMissing",
                        "\"nullIfMissing\" is for a to-one that holds the foreign key; this relationship "
                                + (relationship.toMany
                                        ? "is a to-many"
                                        : "is null without it where no row refers back"));
            }
            key.nullIfMissing = true;
        }
        UpdateRule rule = section.choice("updateRule", UpdateRule.class);
        if (rule == null) {
            return;
        }
        if (key.updateRule != UpdateRule.NO_ACTION && key.updateRule != rule) {
            section.error("updateRule", "another relationship over the same attributes has a different \"updateRule\"");
        }
        key.updateRule = rule;
    }
}
