package dev.eof.api.model;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One entity's view of a table, collection or file. Entities that share a table each have a view of it, so compare
 * tables by {@link #qualifiedName()}.
 */
public final class Table {
    /** Which parts of its name are folded when it is created. */
    record Folding(boolean schema, boolean name) {}

    private final Entity entity;
    private final @Nullable String schema;
    private final String name;
    final Folding folding;
    private final List<Attribute> columns;

    Table(Entity entity, @Nullable String schema, String name, Folding folding, List<Attribute> columns) {
        this.folding = folding;
        this.entity = entity;
        this.schema = schema;
        this.name = name;
        this.columns = List.copyOf(columns);
    }

    public Entity entity() {
        return entity;
    }

    /** The SQL schema, if the model names one. */
    public Optional<String> schema() {
        return Optional.ofNullable(schema);
    }

    public String name() {
        return name;
    }

    /** Whether it is created in the case that the store gives a name without quotes. */
    public boolean isNameFolded() {
        return folding.name;
    }

    /** Whether its schema is created in the case that the store gives a name without quotes. */
    public boolean isSchemaFolded() {
        return folding.schema;
    }

    /** The schema, if any, a dot, and the name. For messages and comparison, not for statements. */
    public String qualifiedName() {
        return schema == null ? name : schema + "." + name;
    }

    /** The entity's attributes that are stored here, the primary key among them. */
    public List<Attribute> columns() {
        return columns;
    }

    public List<Attribute> primaryKey() {
        return entity.primaryKey();
    }

    /** The sets of columns, besides the primary key, that no two rows may share unless one of them is null. */
    public List<List<Attribute>> uniqueKeys() {
        return entity.uniqueKeys().stream().filter(columns::containsAll).toList();
    }

    @Override
    public String toString() {
        return qualifiedName();
    }
}
