package dev.eof.adaptor.mongodb.schema;

import com.mongodb.MongoCommandException;
import com.mongodb.client.model.IndexOptions;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.filter.CollatedFilter;
import dev.eof.adaptor.mongodb.filter.ShellText;
import dev.eof.adaptor.mongodb.server.Catalog;
import dev.eof.adaptor.mongodb.server.Deployment;
import dev.eof.api.model.Attribute;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.jspecify.annotations.Nullable;

/** Makes a collection and its indexes. Every step may be repeated, also by several processes at once. */
public final class SchemaBuilder {
    /** An index of ours. A partial one leaves out the documents in which a field is null or missing. */
    private record Index(
            String name,
            BsonDocument key,
            boolean unique,
            @Nullable BsonDocument partial) {}

    /** These error codes say that the collection, or an index on the same fields, is already there. */
    private static final Set<Integer> ALREADY_THERE = Set.of(48, 68, 85, 86);

    private final Deployment deployment;
    private final TableDefinition definition;
    private final String name;

    public SchemaBuilder(Deployment deployment, TableDefinition definition) {
        this.deployment = deployment;
        this.definition = definition;
        this.name = definition.table().name();
    }

    public Catalog.Entry create() {
        definition.columns().forEach(FieldPaths::path);
        if (deployment.catalog().refresh(name) == null) {
            unlessThere(() -> deployment.database().createCollection(name));
        }
        return add(uniqueIndexes(definition));
    }

    public Catalog.Entry complete() {
        return add(plainIndexes(definition));
    }

    private Catalog.Entry add(List<Index> indexes) {
        Catalog catalog = deployment.catalog();
        Catalog.Entry collection = catalog.require(definition.table());
        for (Index index : indexes) {
            // Imitations of MongoDB, which have no sessions, ignore the filter and would let nulls collide.
            boolean possible = !collection.isView()
                    && (index.partial() == null || deployment.features().sessions());
            if (possible && collection.indexes().stream().noneMatch(existing -> serves(existing, index))) {
                IndexOptions options = new IndexOptions()
                        .name(index.name())
                        .unique(index.unique())
                        .partialFilterExpression(index.partial())
                        .collation(CollatedFilter.SIMPLE);
                unlessThere(() -> deployment.database().getCollection(name).createIndex(index.key(), options));
                catalog.refresh(name);
            }
        }
        return catalog.require(definition.table());
    }

    private static boolean serves(BsonDocument existing, Index index) {
        return index.name().equals(existing.getString("name").getValue())
                || (List.copyOf(existing.getDocument("key").keySet())
                                .equals(List.copyOf(index.key().keySet()))
                        && (Catalog.isUnique(existing) || !index.unique())
                        && !existing.containsKey("partialFilterExpression")
                        && !existing.containsKey("collation"));
    }

    private static void unlessThere(Runnable creation) {
        try {
            creation.run();
        } catch (MongoCommandException e) {
            if (!ALREADY_THERE.contains(e.getCode())) {
                throw e;
            }
        }
    }

    private static List<Index> uniqueIndexes(TableDefinition definition) {
        List<Index> indexes = new ArrayList<>();
        indexes.add(index(Catalog.UNIQUE_PREFIX, definition.table().primaryKey(), 1, true, null));
        for (List<Attribute> key : definition.uniqueKeys()) {
            BsonDocument present = new BsonDocument();
            for (Attribute column : key) {
                if (!definition.required().contains(column)) {
                    BsonArray types = new BsonArray(BsonForms.scalarAliases().stream()
                            .map(BsonString::new)
                            .toList());
                    present.put(FieldPaths.path(column), new BsonDocument("$type", types));
                }
            }
            indexes.add(index(Catalog.UNIQUE_PREFIX, key, 1, true, present.isEmpty() ? null : present));
        }
        return withoutId(indexes);
    }

    /** Queries cannot use our partial indexes, so each gets a whole one, reversed since old servers allow one per key. */
    private static List<Index> plainIndexes(TableDefinition definition) {
        List<Index> indexes = new ArrayList<>();
        definition.indexes().forEach(key -> indexes.add(index("eof_", key, 1, false, null)));
        definition.uniqueKeys().stream()
                .filter(key -> !definition.required().containsAll(key))
                .forEach(key -> indexes.add(index("eof_", key, -1, false, null)));
        return withoutId(indexes);
    }

    private static List<Index> withoutId(List<Index> indexes) {
        return indexes.stream()
                .filter(index -> !index.key().keySet().equals(Set.of(FieldPaths.ID)))
                .toList();
    }

    private static Index index(
            String prefix, List<Attribute> columns, int direction, boolean unique, @Nullable BsonDocument partial) {
        BsonDocument key = new BsonDocument();
        columns.forEach(column -> key.put(FieldPaths.path(column), new BsonInt32(direction)));
        return new Index(prefix + String.join("+", key.keySet()), key, unique, partial);
    }

    /** The statements that create the collection and its indexes in the MongoDB shell. */
    public static List<String> script(TableDefinition definition) {
        List<String> lines = new ArrayList<>();
        lines.add("db.createCollection(" + ShellText.quoted(definition.table().name()) + ")");
        Stream.concat(uniqueIndexes(definition).stream(), plainIndexes(definition).stream())
                .forEach(index -> {
                    BsonDocument options = new BsonDocument("name", new BsonString(index.name()));
                    if (index.unique()) {
                        options.put("unique", BsonBoolean.TRUE);
                    }
                    if (index.partial() != null) {
                        options.put("partialFilterExpression", index.partial());
                    }
                    lines.add(ShellText.collection(definition.table()) + ".createIndex("
                            + index.key().toJson() + ", " + options.toJson() + ")");
                });
        return lines;
    }
}
