package dev.eof.api.model;

import java.util.List;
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

    /** Whether a destination that is removed and given to no other owner is deleted. */
    public boolean ownsDestination() {
        return ownsDestination;
    }

    public DeleteRule deleteRule() {
        return deleteRule;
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
