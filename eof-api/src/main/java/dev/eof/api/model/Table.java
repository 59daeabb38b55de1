package dev.eof.api.model;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One entity's view of a table, collection or file. Entities that share a table each have a view of it, so compare
 * tables by {@link #qualifiedName()}.
 */
public final class Table {
    /** Whether its model folds names, and which parts of this name are exempt. */
    record Folding(boolean ofModel, boolean exactSchema, boolean exactName) {}

    private final Entity entity;
    private final @Nullable String schema;
    private final String name;
    private final List<String> formerNames;
    final Folding folding;
    private final List<Attribute> columns;
    private List<Table> alike = List.of();

    Table(
            Entity entity,
            @Nullable String schema,
            String name,
            List<String> formerNames,
            Folding folding,
            List<Attribute> columns) {
        this.formerNames = formerNames;
        this.folding = folding;
        this.entity = entity;
        this.schema = schema;
        this.name = name;
        this.columns = List.copyOf(columns);
    }

    /** Lets the tables of one model find their namesakes. */
    static void introduce(List<Entity> entities) {
        Map<String, Map<String, Table>> spellings = new HashMap<>();
        List<Table> tables =
                entities.stream().flatMap(entity -> entity.tables().stream()).toList();
        for (Table table : tables) {
            spellings
                    .computeIfAbsent(table.caseless(), unused -> new LinkedHashMap<>())
                    .putIfAbsent(table.qualifiedName(), table);
        }
        tables.forEach(table -> table.alike =
                List.copyOf(spellings.getOrDefault(table.caseless(), Map.of()).values()));
    }

    private String caseless() {
        return qualifiedName().toLowerCase(Locale.ROOT);
    }

    /**
     * The other tables of its model whose names differ from its own only by case, where {@code exactName} or
     * {@code exactSchema} says that the case matters. A store must not take one for the other.
     */
    public List<Table> namesakes() {
        return alike.stream()
                .filter(other -> (!name.equals(other.name) && (folding.exactName || other.folding.exactName))
                        || (!Objects.equals(schema, other.schema)
                                && (folding.exactSchema || other.folding.exactSchema)))
                .toList();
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

    /** The names that it once had in the same schema, from which a migration renames it. */
    public List<String> formerNames() {
        return formerNames;
    }

    /** Whether it is created in the case that the store gives a name without quotes. */
    public boolean isNameFolded() {
        return folding.ofModel && !folding.exactName;
    }

    /** Whether its schema is created in the case that the store gives a name without quotes. */
    public boolean isSchemaFolded() {
        return folding.ofModel && !folding.exactSchema;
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
