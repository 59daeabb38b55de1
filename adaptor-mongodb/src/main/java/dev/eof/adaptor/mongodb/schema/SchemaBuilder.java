package dev.eof.adaptor.mongodb.schema;

import com.mongodb.MongoCommandException;
import com.mongodb.client.model.IndexOptions;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.filter.CollatedFilter;
import dev.eof.adaptor.mongodb.filter.ShellText;
import dev.eof.adaptor.mongodb.filter.ShellValues;
import dev.eof.adaptor.mongodb.server.Catalog;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.adaptor.mongodb.server.Deployment;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonDocument;

/** Makes a collection and its indexes. Every step may be repeated, also by several processes at once. */
public final class SchemaBuilder {
    /** These error codes say that the collection, or an index on the same fields, is already there. */
    private static final Set<Integer> ALREADY_THERE = Set.of(48, 68, 85, 86);

    private static final int CANNOT_CREATE_INDEX = 67;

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
        return add(new WantedIndexes(definition).unique());
    }

    public CollectionInfo complete() {
        return add(new WantedIndexes(definition).plain());
    }

    /** Makes those of some indexes that the collection lacks. */
    public CollectionInfo add(List<WantedIndex> indexes) {
        Catalog catalog = deployment.catalog();
        for (WantedIndex wanted : indexes) {
            CollectionInfo collection = catalog.require(definition.table());
            // Imitations of MongoDB, which have no sessions, ignore the filter and would let nulls collide.
            if (!collection.isView()
                    && (wanted.partial() == null || deployment.features().sessions())) {
                try {
                    add(wanted.allowedIn(collection), collection);
                } catch (MongoCommandException e) {
                    if (!wanted.unique() || !collection.shardKey().isUnknown() || e.getCode() != CANNOT_CREATE_INDEX) {
                        throw e;
                    }
                    add(WantedIndex.plain(wanted.key()), collection);
                }
            }
        }
        return catalog.require(definition.table());
    }

    private void add(WantedIndex index, CollectionInfo collection) {
        WantedIndexes wanted = new WantedIndexes(definition);
        if (collection.indexes().stream().noneMatch(other -> wanted.isLeftOut(index, other))) {
            IndexOptions options = new IndexOptions()
                    .name(index.name())
                    .unique(index.unique())
                    .partialFilterExpression(index.partial())
                    .collation(CollatedFilter.SIMPLE);
            unlessThere(() -> deployment.database().getCollection(name).createIndex(index.key(), options));
            deployment.catalog().refresh(name);
        }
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

    /** The statements that create the collection and its indexes in the MongoDB shell. */
    public static List<String> script(TableDefinition definition) {
        String name = definition.table().name();
        List<String> lines = new ArrayList<>(List.of("db.createCollection(" + ShellText.quoted(name) + ")"));
        WantedIndexes wanted = new WantedIndexes(definition);
        List<BsonDocument> made = new ArrayList<>();
        Stream.concat(wanted.unique().stream(), wanted.plain().stream()).forEach(index -> {
            if (made.stream().noneMatch(other -> wanted.isLeftOut(index, other))) {
                made.add(index.specification());
                lines.add(statement(name, index.specification()));
            }
        });
        return lines;
    }

    /** The statement that makes an index, given as the server lists it. */
    public static String statement(String collection, BsonDocument index) {
        BsonDocument options = index.clone();
        options.remove("key");
        return ShellValues.collection(collection) + ".createIndex(" + ShellValues.of(index.getDocument("key")) + ", "
                + ShellValues.of(options) + ")";
    }
}
