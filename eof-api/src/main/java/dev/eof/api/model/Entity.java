package dev.eof.api.model;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.internal.Names;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A kind of object, and where its rows are. Every list includes what the entity inherits, first. */
@SuppressWarnings("NullAway.Init") // The compiler sets the fields before the group is published.
public final class Entity {
    String name;
    Model model;
    int index;

    @Nullable
    Entity parent;

    @Nullable
    Embedding embedding;

    /** The number of its ancestors. */
    int depth;

    Map<String, Object> userInfo;
    boolean isAbstract;
    boolean readOnly;
    boolean readBack;
    boolean hasValuesFromStore;
    int batchSize;
    List<Attribute> attributes;
    List<Attribute> primaryKey;
    List<Attribute> attributesToFetch;
    List<Attribute> lockingAttributes;
    List<Attribute> defaultedAttributes;
    List<List<Attribute>> uniqueKeys;
    List<Index> indexes;
    List<Table> tables;
    List<Entity> concreteEntities;
    ClassDescription classDescription;
    KeyGenerator keyGenerator;

    @Nullable
    String sequence;

    @Nullable
    Attribute version;

    @Nullable
    Qualifier restriction;

    @Nullable
    Duration maxSnapshotAge;

    boolean mayLeaveRestriction;
    int[] keyPositions;
    final Map<Attribute, Object> restrictedValues = new LinkedHashMap<>();
    final List<Entity> children = new ArrayList<>();
    final List<Embedding> embeddings = new ArrayList<>();
    final List<Relationship> relationships = new ArrayList<>();
    final List<ForeignKey> foreignKeys = new ArrayList<>();
    final List<ForeignKey> referringKeys = new ArrayList<>();
    final Map<String, Property> properties = new LinkedHashMap<>();
    final Map<String, String> unavailable = new HashMap<>();
    final Map<String, String> unavailableFetches = new HashMap<>();
    final Map<String, FetchSpecification<EnterpriseObject>> fetchSpecifications = new LinkedHashMap<>();

    Entity() {}

    public String name() {
        return name;
    }

    public Model model() {
        return model;
    }

    /** Its position among the entities of its group. */
    public int index() {
        return index;
    }

    public ClassDescription classDescription() {
        return classDescription;
    }

    /** The {@code "userInfo"} object that the model gives it, as unmodifiable text, decimals, booleans, lists and maps. It is not inherited. */
    public Map<String, Object> userInfo() {
        return userInfo;
    }

    /** Itself and its descendants, each before its children. */
    List<Entity> family() {
        List<Entity> members = new ArrayList<>();
        addFamily(members);
        return members;
    }

    private void addFamily(List<Entity> members) {
        members.add(this);
        for (Entity child : children) {
            child.addFamily(members);
        }
    }

    /** Whether it has no objects but those of its sub-entities. */
    public boolean isAbstract() {
        return isAbstract;
    }

    public boolean isReadOnly() {
        return readOnly;
    }

    public Optional<Entity> parent() {
        return Optional.ofNullable(parent);
    }

    /** Where its objects live, if that is inside those of another entity. Its {@link #table()} is then in no store. */
    public Optional<Embedding> embedding() {
        return Optional.ofNullable(embedding);
    }

    /** What is embedded in its own objects, and not further down. */
    public List<Embedding> embeddings() {
        return Collections.unmodifiableList(embeddings);
    }

    /** The entities whose parent it is. */
    public List<Entity> children() {
        return Collections.unmodifiableList(children);
    }

    /** The top of its hierarchy, which may be itself. */
    public Entity root() {
        return parent == null ? this : parent.root();
    }

    /** Whether it is that entity or descends from it. */
    public boolean isKindOf(Entity other) {
        return this == other || (parent != null && parent.isKindOf(other));
    }

    /** Itself and its descendants, without the abstract ones. */
    public List<Entity> concreteEntities() {
        return concreteEntities;
    }

    /** What sets its rows apart from others in the same table. */
    public Optional<Qualifier> restrictingQualifier() {
        return Optional.ofNullable(restriction);
    }

    /** The stored values that the restricting qualifier demands with {@code =}. A new object starts with them. */
    public Map<Attribute, Object> restrictedValues() {
        return Collections.unmodifiableMap(restrictedValues);
    }

    /** Whether a save may change the {@link #restrictedValues}, after which no fetch finds the object. */
    public boolean mayLeaveRestriction() {
        return mayLeaveRestriction;
    }

    /** Whether the store sets some of its values, so that an object must be read again after a save. */
    public boolean hasValuesFromStore() {
        return hasValuesFromStore;
    }

    /** Whether the model says that its writes may change any value or other rows, as triggers do. */
    public boolean isReadBack() {
        return readBack;
    }

    /** The attributes that an insert leaves to the store's default unless the program has set them. */
    public List<Attribute> defaultedAttributes() {
        return defaultedAttributes;
    }

    /** The tables over which each object is spread: one, except under vertical inheritance, where the root's comes first. */
    public List<Table> tables() {
        return tables;
    }

    /** The last of {@link #tables()}. */
    public Table table() {
        return tables.get(tables.size() - 1);
    }

    /** In the order of a snapshot's values. */
    public List<Attribute> attributes() {
        return attributes;
    }

    public List<Attribute> primaryKey() {
        return primaryKey;
    }

    /** The primary key, class properties, and what locks, joins or restricts. A snapshot has null for any other. */
    public List<Attribute> attributesToFetch() {
        return attributesToFetch;
    }

    /** What a save compares besides the key: the version attribute if there is one, or else all that are used for locking. */
    public List<Attribute> lockingAttributes() {
        return lockingAttributes;
    }

    public Optional<Attribute> versionAttribute() {
        return Optional.ofNullable(version);
    }

    /** The sets of attributes, besides the primary key, that the model declares unique. */
    public List<List<Attribute>> uniqueKeys() {
        return uniqueKeys;
    }

    /** The indexes that the model declares for it and its ancestors. */
    public List<Index> indexes() {
        return indexes;
    }

    public KeyGenerator keyGenerator() {
        return keyGenerator;
    }

    /** The sequence that the model names for its keys. */
    public Optional<String> sequence() {
        return Optional.ofNullable(sequence);
    }

    /** How much older than a context a snapshot may be and still be used by it. */
    public Optional<Duration> maxSnapshotAge() {
        return Optional.ofNullable(maxSnapshotAge);
    }

    /** The most faults for objects of this entity that fire together. */
    public int batchSize() {
        return batchSize;
    }

    public List<Relationship> relationships() {
        return Collections.unmodifiableList(relationships);
    }

    /** The foreign keys that it holds. */
    public List<ForeignKey> foreignKeys() {
        return Collections.unmodifiableList(foreignKeys);
    }

    /** The foreign keys that refer to it. */
    public List<ForeignKey> referringKeys() {
        return Collections.unmodifiableList(referringKeys);
    }

    public Collection<Property> properties() {
        return Collections.unmodifiableCollection(properties.values());
    }

    /** The property of that name, or null. */
    public @Nullable Property findProperty(String key) {
        return properties.get(key);
    }

    /** Throws {@link QueryException}, naming the nearest key, if there is no such property. */
    public Property property(String key) {
        Property property = properties.get(key);
        if (property == null) {
            String reason = unavailable.get(key);
            throw new QueryException(
                    reason != null
                            ? name + "." + key + " cannot be used: " + reason
                            : name + " has no key '" + key + "'."
                                    + (key.contains(".")
                                            ? " For a key path, use valueForKeyPath or takeValueForKeyPath."
                                            : Names.suggest(key, declaredNames())));
        }
        return property;
    }

    /** The names of its properties, without those that EOF has added for embedded objects. */
    List<String> declaredNames() {
        return properties.entrySet().stream()
                .filter(entry -> !(entry.getValue() instanceof Attribute attribute && attribute.isSynthetic()))
                .map(Map.Entry::getKey)
                .filter(key -> embedding == null || !key.equals(EmbeddingCompiler.UNNAMED_OWNER))
                .toList();
    }

    /** What the parts of the primary key are called. An embedded object's begin with key paths through its owner. */
    private List<String> keyNames() {
        if (embedding == null) {
            return primaryKey.stream().map(Attribute::name).toList();
        }
        String toOwner = embedding.ownerName == null ? embedding.owner.name : embedding.ownerName;
        List<String> names = new ArrayList<>();
        embedding.owner.keyNames().forEach(part -> names.add(toOwner + "." + part));
        embedding.key.forEach(part -> names.add(part.name()));
        if (embedding.key.isEmpty()) {
            names.add("(position)");
        }
        return names;
    }

    /** Throws {@link QueryException} if there is no such stored attribute. */
    public Attribute attribute(String key) {
        if (property(key) instanceof Attribute attribute) {
            return attribute;
        }
        throw new QueryException(name + "." + key + " is not a stored attribute.");
    }

    /** Throws {@link QueryException} if there is no such relationship. */
    public Relationship relationship(String key) {
        if (property(key) instanceof Relationship relationship) {
            return relationship;
        }
        throw new QueryException(name + "." + key + " is not a relationship.");
    }

    /**
     * The relationships and attributes along a key path, with flattened ones spelled out. After a list or an embedded
     * attribute come its fields. A path with an aggregate, such as {@code lines.@count}, ends in one computed
     * attribute that stands for all from its first to-many on.
     *
     * @throws QueryException if a key is unknown
     */
    public List<Property> path(String keyPath) {
        return PropertyPaths.resolve(this, keyPath);
    }

    /**
     * What a key path that begins with an aggregate, such as {@code @sum.price}, gives for a group of this entity's rows.
     *
     * @throws QueryException if the aggregate or a key is unknown, or the two do not suit each other
     */
    public Attribute aggregate(String keyPath) {
        return PropertyPaths.ofGroup(this, keyPath);
    }

    /** The fetch specifications that the model names. */
    public Map<String, FetchSpecification<EnterpriseObject>> fetchSpecifications() {
        return Collections.unmodifiableMap(fetchSpecifications);
    }

    /** Throws {@link QueryException} if the model has no fetch specification of that name. */
    public FetchSpecification<EnterpriseObject> fetchSpecification(String specificationName) {
        String reason = unavailableFetches.get(specificationName);
        if (reason != null) {
            throw new QueryException(
                    "The fetch specification '" + specificationName + "' of " + name + " cannot be used: " + reason);
        }
        return Optional.ofNullable(fetchSpecifications.get(specificationName))
                .orElseThrow(() -> new QueryException(name + " has no fetch specification '" + specificationName + "'."
                        + Names.suggest(specificationName, fetchSpecifications.keySet())));
    }

    /**
     * The identity of a row that is keyed by attribute or column name. That of an embedded object needs its owner's
     * key too, under key paths such as {@code order.id}.
     *
     * @throws QueryException if the row lacks part of the primary key
     */
    public GlobalID globalIDForRow(Map<String, ? extends @Nullable Object> row) {
        List<@Nullable Object> key = new ArrayList<>();
        List<String> names = keyNames();
        for (int i = 0; i < names.size(); i++) {
            key.add(row.get(
                    row.containsKey(names.get(i))
                            ? names.get(i)
                            : primaryKey.get(i).externalName()));
        }
        return globalIDForSnapshot(snapshotWithKey(key));
    }

    /** The identity of a snapshot. */
    public GlobalID globalIDForSnapshot(@Nullable Object[] values) {
        return GlobalID.of(name, keyOf(values));
    }

    /** Lays out a row that has some of the attributes as a snapshot.  */
    public @Nullable Object[] snapshotOf(List<Attribute> columns, @Nullable Object[] row) {
        @Nullable Object[] values = new Object[attributes.size()];
        for (int i = 0; i < row.length; i++) {
            values[columns.get(i).index()] = row[i];
        }
        return values;
    }

    /** Whether two snapshots differ in one of the {@link #lockingAttributes()}. */
    public boolean conflicts(@Nullable Object[] a, @Nullable Object[] b) {
        return lockingAttributes.stream()
                .anyMatch(attribute -> !Values.equal(a[attribute.index()], b[attribute.index()]));
    }

    /** The primary key in a snapshot. */
    public Tuple keyOf(@Nullable Object[] values) {
        return Tuple.pick(values, keyPositions);
    }

    /**
     * A snapshot that holds this primary key, converted to the key's types, and otherwise nulls.
     *
     * @throws QueryException if the values are not a key of this entity
     */
    public @Nullable Object[] snapshotWithKey(List<? extends @Nullable Object> key) {
        @Nullable Object[] values = new Object[attributes.size()];
        try {
            if (key.size() != keyPositions.length) {
                throw new IllegalArgumentException("found " + key.size() + " values");
            }
            for (int i = 0; i < keyPositions.length; i++) {
                if (key.get(i) == null) {
                    throw new IllegalArgumentException(keyNames().get(i) + " is missing");
                }
                values[keyPositions[i]] = primaryKey.get(i).toStored(key.get(i));
            }
        } catch (IllegalArgumentException e) {
            throw new QueryException("The primary key of " + name + " is "
                    + (embedding == null ? primaryKey : keyNames()) + ": " + e.getMessage() + ".");
        }
        return values;
    }

    /** A snapshot as an unmodifiable map from the name of each fetched attribute to its Java form, nulls included. */
    public Map<String, @Nullable Object> rowForSnapshot(@Nullable Object[] values) {
        Map<String, @Nullable Object> row = new LinkedHashMap<>();
        for (Attribute attribute : attributesToFetch) {
            if (embedding == null || !attribute.isSynthetic()) {
                row.put(attribute.name(), attribute.toJava(values[attribute.index()]));
            }
        }
        return Collections.unmodifiableMap(row);
    }

    @Override
    public String toString() {
        return name;
    }
}
