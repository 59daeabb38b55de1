package dev.eof.api.model;

import static java.util.Objects.requireNonNull;

import dev.eof.api.internal.EmbeddedNames;
import dev.eof.api.spi.reader.ModelNode;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Spells out an entity's {@code "embeddedIn"} as what it stands for: an attribute of the owner that holds the objects,
 * synthetic attributes that place each object, and a pair of relationships over those.
 */
final class EmbeddingCompiler {
    /** What only an entity with a table of its own can have. */
    private static final List<String> OF_TABLES = List.of(
            "parent",
            "inheritance",
            "abstract",
            "schema",
            "version",
            "sequence",
            "readBack",
            "maxSnapshotAge",
            "restrictingQualifier",
            "mayLeaveRestriction");

    /** The name of the way back if the model gives it none. */
    static final String UNNAMED_OWNER = "#owner";

    final Embedding embedding = new Embedding();

    private final Section section;
    private final Section declaration;
    private final List<EmbeddingCompiler> nested = new ArrayList<>();
    private final Map<String, ModelNode> joins = new LinkedHashMap<>();

    EmbeddingCompiler(Entity entity, Section section) {
        this.section = section;
        this.declaration = section.section("embeddedIn");
        declaration.allow("entity", "name", "owner", "toMany");
        embedding.entity = entity;
        embedding.name = Objects.requireNonNullElse(declaration.name(), "");
        embedding.ownerName = declaration.text("owner");
        embedding.toMany = declaration.flag("toMany", true);
        OF_TABLES.stream()
                .filter(section::has)
                .forEach(key -> section.error(key, "\"" + key + "\" does not apply to an embedded entity"));
        KeyGenerator generator = section.choice("keyGenerator", KeyGenerator.class);
        if (generator == KeyGenerator.IDENTITY || generator == KeyGenerator.SEQUENCE) {
            section.error("keyGenerator", "this generator needs a table, which an embedded entity does not have");
        }
    }

    /** Finds the owner. False, after recording why, if there is none that can hold the entity. */
    boolean findOwner(Map<String, Entity> entities) {
        String name = declaration.requiredText("entity");
        Entity owner = entities.get(name);
        if (name != null && owner == null) {
            declaration.error(
                    "entity", "there is no entity '" + name + "'." + declaration.suggest(name, entities.keySet()));
        } else if (owner != null && owner.model != embedding.entity.model) {
            declaration.error(
                    "entity", "it is stored with " + owner + ", so declare it in the model '" + owner.model + "'");
            return false;
        }
        if (owner == null) {
            return false;
        }
        embedding.owner = owner;
        return !embedding.name.isEmpty();
    }

    void refuse(String problem) {
        declaration.error("entity", problem);
    }

    void refuseName(Entity rival) {
        declaration.error(
                "name",
                rival + " already has a property '" + embedding.name
                        + "'. \"embeddedIn\" declares that itself, so remove the other or choose another \"name\"");
    }

    /** Notes that the fields of its owner's attribute are its own attributes, and so on further in. */
    void nameFields(String holder, Map<String, String> entities) {
        entities.put(holder + "." + fieldName(), embedding.entity.name);
        nested.forEach(inner -> inner.nameFields(embedding.entity.name, entities));
    }

    void nest(EmbeddingCompiler inner) {
        nested.add(inner);
    }

    String fieldName() {
        return "#" + embedding.name;
    }

    /** The declaration of the owner's attribute. */
    Section field() {
        return section.like(fieldNode());
    }

    private ModelNode fieldNode() {
        // The entity itself reports an attribute that has no name or comes twice.
        Map<String, ModelNode> fields = new LinkedHashMap<>();
        for (Section attribute : section.quiet().sections("attributes")) {
            String name = attribute.name();
            if (name != null && !attribute.has("definition")) {
                fields.putIfAbsent(name, attribute.without("unique"));
            }
        }
        nested.forEach(inner -> fields.putIfAbsent(inner.fieldName(), inner.fieldNode()));
        Map<String, ModelNode> entries = new HashMap<>(Map.of(
                "name", section.value(fieldName()),
                "externalName", section.value(section.text("externalName", embedding.name)),
                "type", section.value(embedding.toMany ? "list" : "embedded"),
                "attributes", new ModelNode.Sequence(List.copyOf(fields.values()), section.location()),
                "classProperty", section.value(false),
                "usedForLocking", section.value(true),
                "exactName", section.value(section.flag("exactName", false))));
        entries.put(
                FormerNames.KEY,
                new ModelNode.Sequence(
                        section.quiet().oneOrMoreTexts(FormerNames.KEY).stream()
                                .map(section::value)
                                .toList(),
                        section.location()));
        if (embedding.toMany) {
            entries.put("elementType", section.value("embedded"));
        }
        return new ModelNode.Mapping(entries, section.location());
    }

    /**
     * Appends the synthetic attributes, once the owner has its own. What the entity has declared as its keys holds
     * within one owner only.
     */
    void place() {
        Entity entity = embedding.entity;
        Entity owner = embedding.owner;
        embedding.field = (Attribute) requireNonNull(owner.findProperty(fieldName()));
        embedding.key = entity.primaryKey;
        embedding.uniqueKeys = entity.uniqueKeys;
        List<Attribute> attributes = new ArrayList<>(entity.attributes);
        List<Attribute> key = new ArrayList<>();
        owner.primaryKey.forEach(part -> key.add(
                add(attributes, part.syntheticCopy(entity.name, "#key" + key.size(), attributes.size(), true))));
        key.addAll(
                embedding.key.isEmpty() ? List.of(add(attributes, "#position", ValueType.INT, true)) : embedding.key);
        List<Attribute> referred =
                owner.embedding == null ? owner.primaryKey : List.of(owner.attribute(EmbeddedNames.IDENTITY));
        for (Attribute part : referred) {
            String name = "#owner" + joins.size();
            add(attributes, part.syntheticCopy(entity.name, name, attributes.size(), false));
            joins.put(name, section.value(part.name()));
        }
        add(attributes, EmbeddedNames.IDENTITY, ValueType.STRING, true);
        add(attributes, EmbeddedNames.RANK, ValueType.DECIMAL, false);
        add(attributes, EmbeddedNames.ELEMENT, ValueType.ANY, true);
        add(attributes, EmbeddedNames.HOME, ValueType.ANY, true);

        entity.attributes = List.copyOf(attributes);
        entity.primaryKey = List.copyOf(key);
        entity.keyPositions = Attribute.indexes(key);
        entity.uniqueKeys = List.of();
        // The owner's field is compared whole, so a change in any value is a conflict.
        entity.lockingAttributes =
                attributes.stream().filter(each -> !each.isSynthetic()).toList();
        entity.readOnly |= owner.readOnly;
        entity.embedding = embedding;
    }

    private Attribute add(List<Attribute> attributes, String name, ValueType type, boolean readOnly) {
        return add(attributes, Attribute.synthetic(embedding.entity.name, name, attributes.size(), type, readOnly));
    }

    private Attribute add(List<Attribute> attributes, Attribute attribute) {
        if (embedding.entity.properties.put(attribute.name(), attribute) != null) {
            section.error(
                    "attributes", "EOF needs the name '" + attribute.name() + "' for itself in an embedded entity");
        }
        attributes.add(attribute);
        return attribute;
    }

    /** False if the owner lacks a key, which is a problem of its own. */
    boolean isJoined() {
        return !joins.isEmpty();
    }

    /** The declaration of the to-one that leads to the owner, with its inverse. */
    Section relationship() {
        ModelNode inverse = new ModelNode.Mapping(
                Map.of(
                        "name", section.value(embedding.name),
                        "toMany", section.value(embedding.toMany),
                        "ownsDestination", section.value(true)),
                declaration.location());
        return section.like(new ModelNode.Mapping(
                Map.of(
                        "name", section.value(Objects.requireNonNullElse(embedding.ownerName, UNNAMED_OWNER)),
                        "destination", section.value(embedding.owner.name),
                        "joins", new ModelNode.Mapping(joins, declaration.location()),
                        "holdsKey", section.value(true),
                        "required", section.value(true),
                        "classProperty", section.value(declaration.has("owner")),
                        "inverse", inverse),
                declaration.location()));
    }
}
