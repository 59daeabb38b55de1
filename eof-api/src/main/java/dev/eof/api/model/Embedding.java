package dev.eof.api.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where the objects of an embedded entity live: in one attribute of another entity, their owner. No store has a table for
 * them, and none is asked about them but through that attribute. Immutable.
 */
@SuppressWarnings("NullAway.Init") // The compiler sets the fields before the group is published.
public final class Embedding {
    Entity entity;
    Entity owner;
    String name;

    @Nullable
    String ownerName;

    boolean toMany;
    Attribute field;
    List<Attribute> key = List.of();
    List<List<Attribute>> uniqueKeys = List.of();

    Embedding() {}

    /** The embedded entity. */
    public Entity entity() {
        return entity;
    }

    /** The entity that holds it, which may be embedded too. */
    public Entity owner() {
        return owner;
    }

    /** The entity whose rows hold it in the end. */
    public Entity outermost() {
        return owner.embedding().map(Embedding::outermost).orElse(owner);
    }

    /**
     * The owner's attribute that holds the objects: a list of embedded objects, or one. Their fields are the first
     * attributes of the entity, with the same names and indexes.
     */
    public Attribute field() {
        return field;
    }

    /** The relationship from the owner to the objects. */
    public Relationship relationship() {
        return owner.relationship(name);
    }

    /**
     * The attributes that the model names as the {@code primaryKey}, which are unique within one owner; perhaps none. The
     * entity's {@link Entity#primaryKey()} is its owner's, followed by these, or else by the object's saved position.
     */
    public List<Attribute> key() {
        return key;
    }

    /** The further sets of attributes that are unique within one owner. */
    public List<List<Attribute>> uniqueKeys() {
        return uniqueKeys;
    }

    @Override
    public String toString() {
        return owner + "." + name;
    }
}
