package dev.eof.api.model;

import static java.util.Objects.requireNonNull;

import dev.eof.api.Qualifier;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds what one entity has by itself and from its parent: attributes, keys and tables. */
final class EntityCompiler {
    private static final int BATCH_SIZE = 1000;
    private static final int WIDEST_RANDOM_KEY = 255;

    private enum Inheritance {
        SINGLE_TABLE,
        HORIZONTAL,
        VERTICAL
    }

    final Section section;

    /** The attributes that are defined by a path, by name. They wait for the relationships. */
    final Map<String, Section> flattened = new LinkedHashMap<>();

    /** Null unless the entity is embedded. */
    @Nullable
    EmbeddingCompiler embedded;

    /** Those of the entities that are embedded in this one. */
    final List<EmbeddingCompiler> held = new ArrayList<>();

    /** Those that it inherits, and then {@link #held}. */
    private final List<EmbeddingCompiler> holding = new ArrayList<>();

    private final Entity entity;
    private final AttributeCompiler attributeCompiler;
    private final ClassChoice classes;
    private final boolean foldsNames;
    private final Map<String, Section> stored = new LinkedHashMap<>();
    private List<String> keyNames = List.of();

    /** The key paths in the restricting qualifiers of its whole hierarchy, which shares this set. */
    private Set<String> restricting = new HashSet<>();

    EntityCompiler(Entity entity, Section section, boolean storeCollation, boolean foldsNames, ClassChoice classes) {
        this.foldsNames = foldsNames;
        this.entity = entity;
        this.section = section;
        this.attributeCompiler = new AttributeCompiler(
                AttributeCompiler.storeCollation(section, storeCollation), classes.loads(), foldsNames);
        this.classes = classes;
    }

    void compile(@Nullable EntityCompiler inherited) {
        section.allow(
                "name",
                "externalName",
                "schema",
                "exactName",
                "exactSchema",
                "className",
                "classOptional",
                "primaryKey",
                "attributes",
                "relationships",
                "parent",
                "inheritance",
                "abstract",
                "restrictingQualifier",
                "mayLeaveRestriction",
                "readOnly",
                "readBack",
                "keyGenerator",
                "sequence",
                "version",
                "unique",
                "maxSnapshotAge",
                "batchSize",
                "collation",
                "fetchSpecifications",
                "embeddedIn",
                "indexes",
                FormerNames.KEY);
        Entity parent = inherited == null ? null : inherited.entity;
        entity.parent = parent;
        entity.depth = parent == null ? 0 : parent.depth + 1;
        entity.userInfo = section.userInfo();
        entity.isAbstract = section.flag("abstract", false);
        entity.readBack = section.flag("readBack", parent != null && parent.readBack);
        entity.readOnly = section.flag("readOnly", parent != null && parent.readOnly);
        entity.batchSize =
                section.number("batchSize", 1, Integer.MAX_VALUE, parent == null ? BATCH_SIZE : parent.batchSize);
        entity.maxSnapshotAge = section.parsed("maxSnapshotAge", Durations::parse);
        entity.restriction = section.parsed("restrictingQualifier", Qualifier::parse);

        entity.mayLeaveRestriction = section.flag("mayLeaveRestriction", false);
        keyNames = section.texts("primaryKey");
        if (inherited != null) {
            inherit(inherited);
        }

        attributes();
        keys();
        indexes();
        if (embedded != null) {
            embedded.place();
        }
        entity.tables = parent == null ? List.of(table(entity.attributes)) : inheritedTables(parent);
        for (Index index : entity.indexes) {
            if (entity.tables.stream().noneMatch(table -> table.columns().containsAll(index.attributes()))) {
                section.error("indexes", "the attributes of the index " + index + " are in several tables");
            }
        }
    }

    /** Whether its own section declares an attribute or a relationship of this name. */
    boolean declares(String name) {
        return Stream.of("attributes", "relationships")
                .flatMap(key -> section.quiet().sections(key).stream())
                .anyMatch(property -> name.equals(property.text("name")));
    }

    void describeClass(String simpleName) {
        entity.classDescription = classes.describe(entity, section, simpleName);
    }

    private void inherit(EntityCompiler parent) {
        parent.entity.children.add(entity);
        stored.putAll(parent.stored);
        entity.embeddings.addAll(parent.entity.embeddings);
        holding.addAll(parent.holding);

        restricting = parent.restricting;
        if (!keyNames.isEmpty() && !keyNames.equals(parent.keyNames)) {
            section.error("primaryKey", "a sub-entity has the primary key of its parent");
        }
        keyNames = parent.keyNames;
        entity.maxSnapshotAge = entity.maxSnapshotAge != null ? entity.maxSnapshotAge : parent.entity.maxSnapshotAge;
    }

    private void attributes() {
        Set<String> own = new HashSet<>();
        for (Section unnamed : section.sections("attributes")) {
            String name = unnamed.name();
            Section attribute = unnamed.about(entity + "." + name);
            if (name == null) {
                continue;
            }
            if (!own.add(name)) {
                attribute.error("name", "this attribute is declared twice");
            } else if (attribute.has("definition")) {
                flattened.put(name, attribute);
            } else {
                stored.merge(name, attribute, Section::overriddenBy);
            }
        }
        for (EmbeddingCompiler inner : held) {
            if (stored.put(inner.fieldName(), inner.field()) != null) {
                inner.refuseName(entity);
            }
            entity.embeddings.add(inner.embedding);
        }
        holding.addAll(held);
        holding.forEach(inner -> inner.nameFields(entity.name, attributeCompiler.embeddedEntities));
        List<Attribute> attributes = new ArrayList<>();
        stored.forEach((name, attribute) -> {
            Attribute compiled =
                    attributeCompiler.compile(attribute, entity.name, name, attributes.size(), keyNames.contains(name));
            if (entity.parent != null
                    && entity.parent.findProperty(name) instanceof Attribute original
                    && original.type() != compiled.type()) {
                attribute.error("type", "an inherited attribute keeps its type, " + original.type());
            }
            if (entity.embeddings.stream().anyMatch(embedding -> name.equals("#" + embedding.name))) {
                compiled.markSynthetic();
            }
            attributes.add(compiled);
            // A program's keys are mostly literals, which are then found without comparing their characters.
            entity.properties.put(name.intern(), compiled);
        });
        entity.attributes = List.copyOf(attributes);
    }

    private void keys() {
        Entity parent = entity.parent;
        if (keyNames.isEmpty() && !section.has("parent") && !section.has("embeddedIn")) {
            section.error("\"primaryKey\" must name at least one attribute");
        }
        entity.primaryKey = named("primaryKey", keyNames);
        if (!entity.readOnly
                && entity.primaryKey.stream().anyMatch(key -> key.externalName().equals("#content"))) {
            section.error(
                    "primaryKey", "no write can find a row by the key #content, so the entity must be \"readOnly\"");
        }
        if (entity.primaryKey.size() == 1
                && entity.primaryKey.get(0).defaultValue().isPresent()) {
            section.error("primaryKey", "the key has a \"default\", which would give every object the same one");
        }
        entity.keyPositions = Attribute.indexes(entity.primaryKey);
        Set<List<Attribute>> unique = new LinkedHashSet<>();
        if (parent != null) {
            parent.uniqueKeys.forEach(
                    key -> unique.add(key.stream().map(this::own).toList()));
        }
        section.listsOfText("unique").forEach(names -> unique.add(named("unique", names)));
        stored.forEach((name, attribute) ->
                unique.add(attribute.flag("unique", false) ? named("unique", List.of(name)) : List.of()));
        unique.removeAll(List.of(List.of(), entity.primaryKey));
        entity.uniqueKeys = List.copyOf(unique);

        String version = section.text("version");
        entity.version = parent == null || parent.version == null ? null : own(parent.version);
        for (Attribute attribute : named("version", version == null ? List.of() : List.of(version))) {
            if (!isWhole(attribute) || entity.primaryKey.contains(attribute)) {
                section.error("version", "the version must be an int or a long outside the primary key");
            }
            entity.version = attribute;
        }
        entity.lockingAttributes = entity.version != null
                ? List.of(entity.version)
                : entity.attributes.stream()
                        .filter(a -> a.isUsedForLocking() && !entity.primaryKey.contains(a))
                        .toList();
        keyGenerator();
    }

    private void indexes() {
        Set<Index> indexes = new LinkedHashSet<>();
        for (Index index : entity.parent == null ? List.<Index>of() : entity.parent.indexes) {
            indexes.add(new Index(
                    index.attributes().stream().map(this::own).toList(),
                    index.descending().stream().map(this::own).collect(Collectors.toSet())));
        }
        for (List<String> words : section.listsOfText("indexes")) {
            List<Attribute> attributes = named(
                    "indexes",
                    words.stream().map(word -> word.replaceFirst("^-", "")).toList());
            if (words.isEmpty() || attributes.stream().anyMatch(Attribute::isVerbatim)) {
                section.error("indexes", "an index needs at least one attribute, and none that is \"verbatim\"");
            }
            indexes.add(new Index(
                    attributes,
                    attributes.stream()
                            .filter(attribute -> words.contains("-" + attribute.name()))
                            .collect(Collectors.toSet())));
        }
        entity.indexes = List.copyOf(indexes);
    }

    private void keyGenerator() {
        Entity parent = entity.parent;
        KeyGenerator asked = section.choice("keyGenerator", KeyGenerator.class);
        entity.sequence = section.text("sequence");
        asked = asked == null && entity.sequence != null ? KeyGenerator.SEQUENCE : asked;
        if (parent != null && asked == null) {
            entity.keyGenerator = parent.keyGenerator;
            entity.sequence = parent.sequence;
            return;
        }
        Attribute key = entity.primaryKey.size() == 1 ? entity.primaryKey.get(0) : null;
        List<KeyGenerator> possible = key == null
                ? List.of()
                : switch (key.type()) {
                    case INT, LONG ->
                        List.of(KeyGenerator.AUTO, KeyGenerator.SEQUENCE, KeyGenerator.IDENTITY, KeyGenerator.COUNTER);
                    case DECIMAL ->
                        List.of(
                                KeyGenerator.APPLICATION,
                                KeyGenerator.SEQUENCE,
                                KeyGenerator.IDENTITY,
                                KeyGenerator.COUNTER);
                    case UUID -> List.of(KeyGenerator.UUID);
                    case OBJECT_ID -> List.of(KeyGenerator.OBJECT_ID);
                    case STRING -> List.of(KeyGenerator.APPLICATION, KeyGenerator.UUID, KeyGenerator.OBJECT_ID);
                    case BYTES ->
                        List.of(
                                KeyGenerator.APPLICATION,
                                KeyGenerator.UUID,
                                KeyGenerator.OBJECT_ID,
                                KeyGenerator.RANDOM);
                    default -> List.of();
                };
        if (key != null && key.hasStoreDefault()) {
            if (asked != null && asked != KeyGenerator.APPLICATION) {
                section.error(
                        "keyGenerator",
                        "the key has \"storeDefault\", so it needs no generator. Remove one of the two");
            }
            asked = KeyGenerator.APPLICATION;
        } else if (asked == null || asked == KeyGenerator.AUTO) {
            asked = possible.isEmpty() ? KeyGenerator.APPLICATION : possible.get(0);
        } else if (asked != KeyGenerator.APPLICATION && !possible.contains(asked)) {
            section.error(
                    "keyGenerator",
                    "this generator cannot make a key of the types "
                            + entity.primaryKey.stream().map(Attribute::type).toList());
        }
        if (asked == KeyGenerator.RANDOM
                && key != null
                && (key.width().orElse(0) < Long.BYTES || key.width().orElse(0) > WIDEST_RANDOM_KEY)) {
            section.error(
                    "keyGenerator", "a random key needs a \"width\" from " + Long.BYTES + " to " + WIDEST_RANDOM_KEY);
        }
        entity.keyGenerator = asked;
    }

    private List<Table> inheritedTables(Entity parent) {
        Inheritance kind = section.choice("inheritance", Inheritance.class);
        String parentTable = parent.table().name();
        if (kind == null) {
            boolean sameTable = section.has("externalName")
                    ? parentTable.equals(section.text("externalName"))
                    : entity.restriction != null;
            kind = sameTable ? Inheritance.SINGLE_TABLE : Inheritance.HORIZONTAL;
        }
        if (kind == Inheritance.HORIZONTAL) {
            return List.of(table(entity.attributes));
        }
        List<Attribute> added = entity.attributes.subList(parent.attributes.size(), entity.attributes.size());
        List<Table> tables = new ArrayList<>();
        for (Table table : parent.tables) {
            Stream<Attribute> more =
                    kind == Inheritance.SINGLE_TABLE && table == parent.table() ? added.stream() : Stream.empty();
            tables.add(new Table(
                    entity,
                    table.schema().orElse(null),
                    table.name(),
                    table.formerNames(),
                    table.folding,
                    Stream.concat(table.columns().stream().map(this::own), more).toList()));
        }
        if (kind == Inheritance.VERTICAL) {
            tables.add(table(
                    Stream.concat(entity.primaryKey.stream(), added.stream()).toList()));
        } else if (section.has(FormerNames.KEY)) {
            section.error(FormerNames.KEY, "it shares its parent's table, so \"renamedFrom\" belongs on the parent");
        } else if (entity.restriction == null && !entity.isAbstract && !section.has("restrictingQualifier")) {
            section.error("an entity in its parent's table needs a \"restrictingQualifier\" that selects its rows");
        }
        return List.copyOf(tables);
    }

    private Table table(List<Attribute> columns) {
        String name = section.text("externalName", entity.name);
        return new Table(
                entity,
                section.text("schema"),
                name,
                FormerNames.of(section, name),
                new Table.Folding(foldsNames, section.flag("exactSchema", false), section.flag("exactName", false)),
                columns);
    }

    /**
     * Completes what depends on the relationships and the sub-entities.
     *
     * @param derivedFrom the attributes from which some attribute of the group is derived
     */
    void finish(Set<Property> derivedFrom) {
        if (entity.mayLeaveRestriction && (entity.parent != null || !entity.children.isEmpty())) {
            section.error(
                    "mayLeaveRestriction",
                    "\"mayLeaveRestriction\" does not apply in a hierarchy, where the restriction tells an object's entity");
        }
        Set<Integer> joined = new HashSet<>();
        entity.foreignKeys.forEach(key -> key.attributes().forEach(attribute -> joined.add(attribute.index())));
        entity.referringKeys.forEach(key -> key.targetAttributes().forEach(attribute -> joined.add(attribute.index())));
        for (Entity owner = entity; owner != null && !derivedFrom.isEmpty(); owner = owner.parent) {
            owner.attributes.stream().filter(derivedFrom::contains).forEach(attribute -> joined.add(attribute.index()));
        }
        if (entity.parent == null) {
            entity.family().stream()
                    .flatMap(member -> member.restrictingQualifier().stream())
                    .forEach(qualifier -> NamedQueries.visitKeyPaths("", qualifier, restricting::add));
        }
        Set<Attribute> locking = Set.copyOf(entity.lockingAttributes);
        entity.attributesToFetch = entity.attributes.stream()
                .filter(attribute -> attribute.isClassProperty()
                        || embedded != null
                        || attribute.isSynthetic()
                        || restricting.contains(attribute.name())
                        || locking.contains(attribute)
                        || entity.primaryKey.contains(attribute)
                        || joined.contains(attribute.index()))
                .toList();
        entity.defaultedAttributes = entity.attributesToFetch.stream()
                .filter(attribute -> attribute.hasStoreDefault()
                        && (!attribute.isReadOnly() || entity.primaryKey.contains(attribute)))
                .toList();
        entity.hasValuesFromStore = entity.readBack
                || entity.attributesToFetch.stream()
                        .anyMatch(attribute -> attribute.isReadOnly() && !entity.primaryKey.contains(attribute));
        entity.concreteEntities =
                entity.family().stream().filter(member -> !member.isAbstract).toList();
        for (Table table : entity.tables) {
            Map<String, Attribute> columns = new HashMap<>();
            for (Attribute column : table.columns()) {
                Attribute other = columns.put(column.externalName(), column);
                if (other != null && !other.isReadOnly() && !column.isReadOnly()) {
                    requireNonNull(stored.get(column.name()))
                            .error(
                                    "externalName",
                                    other + " has the same external name. Make one of them \"readOnly\"");
                }
            }
        }
    }

    private List<Attribute> named(String key, List<String> names) {
        List<Attribute> found = new ArrayList<>();
        for (String name : names) {
            if (!(entity.findProperty(name) instanceof Attribute attribute)) {
                section.error(
                        key,
                        "\"" + key + "\" names '" + name + "', which is no attribute."
                                + section.suggest(name, entity.declaredNames()));
            } else if (!attribute.type().isScalar() || found.contains(attribute)) {
                section.error(key, "\"" + key + "\" names '" + name + "' twice, or it is a list or an embedded object");
            } else {
                found.add(attribute);
            }
        }
        return List.copyOf(found);
    }

    private Attribute own(Attribute inherited) {
        return entity.attributes.get(inherited.index());
    }

    private static boolean isWhole(Attribute attribute) {
        return attribute.type() == ValueType.INT || attribute.type() == ValueType.LONG;
    }
}
