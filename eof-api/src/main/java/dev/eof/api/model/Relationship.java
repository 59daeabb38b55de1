package dev.eof.api.model;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A way from the objects of one entity to those of another, which may be in any store. Sub-entities share their parent's. */
@SuppressWarnings("NullAway.Init") // The linker sets the fields before the group is published.
public final class Relationship implements Property {
    String name;
    Entity source;
    Entity destination;
    int index;
    boolean toMany;
    boolean classProperty;
    boolean required;
    boolean ownsDestination;
    boolean propagatesPrimaryKey;
    boolean sourceHoldsKey;
    int batchSize;
    DeleteRule deleteRule;
    List<Relationship> path;
    List<Attribute> sourceAttributes = List.of();
    List<Attribute> destinationAttributes = List.of();

    @Nullable
    ForeignKey foreignKey;

    /** What the model says of the side that holds the key, if anything. */
    @Nullable
    Boolean holdsKey;

    Map<String, Object> userInfo;
    final Map<Entity, DeleteRule> rulesOfHeirs = new HashMap<>();
    final Map<Entity, Boolean> requiredOfHeirs = new HashMap<>();

    Relationship() {}

    @Override
    public String name() {
        return name;
    }

    /** The entity that declares it. */
    public Entity source() {
        return source;
    }

    public Entity destination() {
        return destination;
    }

    /** Its position among its entity's relationships, which is the same in every sub-entity. */
    public int index() {
        return index;
    }

    public boolean isToMany() {
        return toMany;
    }

    @Override
    public boolean isClassProperty() {
        return classProperty;
    }

    /** Whether a save needs a destination, or at least one. */
    public boolean isRequired() {
        return required;
    }

    /** Whether a save needs a destination for the objects of an entity, which may say otherwise than its parent. */
    public boolean isRequired(Entity owner) {
        return nearest(requiredOfHeirs, owner, required);
    }

    /** Whether a destination that is removed and given to no other owner is deleted. */
    public boolean ownsDestination() {
        return ownsDestination;
    }

    public DeleteRule deleteRule() {
        return deleteRule;
    }

    /** The rule for the objects of an entity, which may have another than its parent. */
    public DeleteRule deleteRule(Entity owner) {
        return nearest(rulesOfHeirs, owner, deleteRule);
    }

    private static <T> T nearest(Map<Entity, T> ofHeirs, Entity owner, T declared) {
        for (Entity heir = owner; heir != null && !ofHeirs.isEmpty(); heir = heir.parent) {
            T own = ofHeirs.get(heir);
            if (own != null) {
                return own;
            }
        }
        return declared;
    }

    @Override
    public Map<String, Object> userInfo() {
        return userInfo;
    }

    /** The most faults of this relationship that fire together. */
    public int batchSize() {
        return batchSize;
    }

    public boolean isFlattened() {
        return path.size() > 1 || path.get(0) != this;
    }

    /** The joining relationships that it follows: just itself, unless it is flattened. */
    public List<Relationship> path() {
        return path;
    }

    /** Empty if it is flattened. */
    public List<Attribute> sourceAttributes() {
        return sourceAttributes;
    }

    /** What each source attribute is joined to. */
    public List<Attribute> destinationAttributes() {
        return destinationAttributes;
    }

    /** Throws {@link IllegalStateException} if it is flattened. */
    public ForeignKey foreignKey() {
        if (foreignKey == null) {
            throw new IllegalStateException(this + " is flattened");
        }
        return foreignKey;
    }

    /** Whether the source holds the foreign key, as in most to-ones. Otherwise the destination does. */
    public boolean sourceHoldsKey() {
        return sourceHoldsKey;
    }

    /** Whether it is flattened over a join entity: a to-many to the join rows, then their to-one. */
    public boolean isManyToMany() {
        return path.size() == 2
                && path.get(0).toMany
                && !path.get(0).sourceHoldsKey
                && !path.get(1).toMany
                && path.get(1).sourceHoldsKey;
    }

    @Override
    public String toString() {
        return source + "." + name;
    }
}
