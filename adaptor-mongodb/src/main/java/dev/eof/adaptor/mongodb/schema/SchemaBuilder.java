package dev.eof.adaptor.mongodb.schema;

import com.mongodb.MongoCommandException;
import com.mongodb.client.model.IndexOptions;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.filter.CollatedFilter;
import dev.eof.adaptor.mongodb.filter.ShellText;
import dev.eof.adaptor.mongodb.server.Catalog;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.adaptor.mongodb.server.Deployment;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Table;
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

    private static final int CANNOT_CREATE_INDEX = 67;
    private static final String PLAIN_PREFIX = "eof_";

    private final Deployment deployment;
    private final TableDefinition definition;
    private final String name;

    public SchemaBuilder(Deployment deployment, TableDefinition definition) {
        this.deployment = deployment;
        this.definition = definition;
        this.name = definition.table().name();
    }

    public CollectionInfo create() {
        definition.columns().forEach(FieldPaths::steps);
        if (deployment.catalog().refresh(name) == null) {
            unlessThere(() -> deployment.database().createCollection(name));
        }
        deployment.claims().prepare();
        return add(uniqueIndexes(definition));
    }

    public CollectionInfo complete() {
        return add(plainIndexes(definition));
    }

    private CollectionInfo add(List<Index> indexes) {
        Catalog catalog = deployment.catalog();
        CollectionInfo collection = catalog.require(definition.table());
        for (Index wanted : indexes) {
            // Imitations of MongoDB, which have no sessions, ignore the filter and would let nulls collide.
            if (!collection.isView()
                    && (wanted.partial() == null || deployment.features().sessions())) {
                try {
                    add(allowed(wanted, collection), collection);
                } catch (MongoCommandException e) {
                    if (!wanted.unique() || !collection.shardKey().isUnknown() || e.getCode() != CANNOT_CREATE_INDEX) {
                        throw e;
                    }
                    add(plain(wanted.key()), collection);
                }
            }
        }
        return catalog.require(definition.table());
    }

    private void add(Index index, CollectionInfo collection) {
        if (collection.indexes().stream().noneMatch(existing -> serves(existing, index))) {
            IndexOptions options = new IndexOptions()
                    .name(index.name())
                    .unique(index.unique())
                    .partialFilterExpression(index.partial())
                    .collation(CollatedFilter.SIMPLE);
            unlessThere(() -> deployment.database().getCollection(name).createIndex(index.key(), options));
            deployment.catalog().refresh(name);
        }
    }

    /**
     * A unique index must start with the shard key, and a time series takes none. Where there can be none, a plain index
     * serves the look for duplicates that writes then make.
     */
    private static Index allowed(Index index, CollectionInfo collection) {
        List<String> shardKey = collection.shardKey().fields();
        if (!index.unique()) {
            return index;
        }
        if (collection.kind() == CollectionInfo.Kind.TIME_SERIES
                || !index.key().keySet().containsAll(shardKey)) {
            return plain(index.key());
        }
        BsonDocument key = new BsonDocument();
        shardKey.forEach(field -> key.put(field, new BsonInt32(1)));
        key.putAll(index.key());
        return new Index(index.name(), key, true, index.partial());
    }

    private static Index plain(BsonDocument key) {
        return new Index(PLAIN_PREFIX + String.join("+", key.keySet()), key, false, null);
    }

    private static boolean serves(BsonDocument existing, Index index) {
        return index.name().equals(existing.getString("name").getValue())
                || (List.copyOf(existing.getDocument("key").keySet())
                                .equals(List.copyOf(index.key().keySet()))
                        && (CollectionInfo.isUnique(existing) || !index.unique())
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
        indexes.add(index(CollectionInfo.UNIQUE_PREFIX, definition.table().primaryKey(), 1, true, null));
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
            indexes.add(index(CollectionInfo.UNIQUE_PREFIX, key, 1, true, present.isEmpty() ? null : present));
        }
        return withoutId(indexes);
    }

    /** Queries cannot use our partial indexes, so each gets a whole one, reversed since old servers allow one per key. */
    private static List<Index> plainIndexes(TableDefinition definition) {
        List<Index> indexes = new ArrayList<>();
        definition.indexes().stream()
                .filter(key -> key.stream().allMatch(FieldPaths::isAddressable))
                .forEach(key -> indexes.add(index(PLAIN_PREFIX, key, 1, false, null)));
        Table table = definition.table();
        table.entity().root().concreteEntities().stream()
                .flatMap(kind -> kind.embeddings().stream()
                        .filter(embedding -> kind.tables().stream()
                                .anyMatch(view -> view.name().equals(table.name())
                                        && view.columns()
                                                .contains(kind.attribute(
                                                        embedding.field().name())))))
                .forEach(embedding -> addIndexesInside(embedding, "", indexes));
        definition.uniqueKeys().stream()
                .filter(key -> !definition.required().containsAll(key))
                .forEach(key -> indexes.add(index(PLAIN_PREFIX, key, -1, false, null)));
        return withoutId(indexes);
    }

    /** The foreign keys of embedded objects are indexed by their paths in the document. */
    private static void addIndexesInside(Embedding embedding, String outside, List<Index> indexes) {
        String prefix = outside + FieldPaths.path(embedding.field()) + ".";
        for (ForeignKey held : embedding.entity().foreignKeys()) {
            if (!held.isEmbedding() && held.attributes().stream().allMatch(FieldPaths::isAddressable)) {
                BsonDocument key = new BsonDocument();
                held.attributes().forEach(field -> key.put(prefix + FieldPaths.path(field), new BsonInt32(1)));
                indexes.add(plain(key));
            }
        }
        embedding.entity().embeddings().forEach(inner -> addIndexesInside(inner, prefix, indexes));
    }

    private static List<Index> withoutId(List<Index> indexes) {
        return indexes.stream()
                .filter(index -> !index.key().keySet().equals(Set.of(FieldPaths.ID)))
                .distinct()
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
