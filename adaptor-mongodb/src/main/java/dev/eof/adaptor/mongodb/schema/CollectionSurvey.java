package dev.eof.adaptor.mongodb.schema;

import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoCursor;
import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.support.KeyRule;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.server.Catalog;
import dev.eof.adaptor.mongodb.server.Deployment;
import dev.eof.adaptor.mongodb.server.Requests;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.bson.BsonDocument;
import org.bson.BsonInt32;

/** Describes one collection from its indexes and from its first and last documents, which are the same each time. */
public final class CollectionSurvey {
    private static final int SAMPLE_SIZE = 10_000;

    private final TableDescription.Name name;
    private final Catalog.Entry entry;
    private final ObservedField documents = new ObservedField(0);
    private final List<String> remarks = new ArrayList<>();

    private CollectionSurvey(TableDescription.Name name, Catalog.Entry entry) {
        this.name = name;
        this.entry = entry;
    }

    public static List<TableDescription> describe(
            Deployment deployment, Requests requests, Predicate<TableDescription.Name> wanted) {
        int size = deployment.settings().number("sampleSize", SAMPLE_SIZE);
        List<String> names = requests.run(
                null,
                () -> deployment
                        .database()
                        .listCollectionNames()
                        .authorizedCollections(true)
                        .into(new ArrayList<>()));
        return names.stream()
                .filter(collection -> !collection.startsWith("system."))
                .map(collection -> new TableDescription.Name(null, collection))
                .filter(wanted)
                .flatMap(collection -> requests.run(null, () -> describe(deployment, collection, size)).stream())
                .toList();
    }

    /** Samples one collection. The result is empty if the collection has just been dropped. */
    private static Optional<TableDescription> describe(Deployment deployment, TableDescription.Name name, int size) {
        return Optional.ofNullable(deployment.catalog().refresh(name.name())).map(entry -> {
            CollectionSurvey survey = new CollectionSurvey(name, entry);
            MongoCollection<BsonDocument> collection =
                    deployment.database().getCollection(name.name(), BsonDocument.class);
            int first = entry.isView() ? size : (size + 1) / 2;
            if (survey.sample(collection, 1, first) == first && first < size) {
                survey.sample(collection, -1, size - first);
            }
            return survey.description();
        });
    }

    private int sample(MongoCollection<BsonDocument> collection, int direction, int most) {
        int count = 0;
        BsonDocument order =
                entry.isView() ? new BsonDocument() : new BsonDocument(FieldPaths.ID, new BsonInt32(direction));
        try (MongoCursor<BsonDocument> found =
                collection.find().sort(order).limit(most).cursor()) {
            for (; found.hasNext(); count++) {
                documents.see(found.next());
            }
        }
        return count;
    }

    private TableDescription description() {
        List<ColumnDescription> columns = new ArrayList<>(documents.columns(
                "",
                (path, reason) -> remarks.add("The field " + path + " of " + name + " is left out: " + reason + ".")));
        if (columns.isEmpty()) {
            remarks.add(name + " is left out, since no document shows its fields.");
        }
        List<String> scalars = columns.stream()
                .filter(CollectionSurvey::isScalar)
                .map(ColumnDescription::name)
                .toList();
        List<List<String>> unique = entry.indexes().stream()
                .filter(Catalog::isUnique)
                .filter(index -> !index.containsKey("partialFilterExpression"))
                .map(index -> List.copyOf(index.getDocument("key").keySet()))
                .filter(scalars::containsAll)
                .toList();
        List<String> key = key(columns, unique);
        return new TableDescription(
                name,
                TableDescription.Basis.SAMPLE,
                entry.isView(),
                columns,
                new TableDescription.Keys(key, KeyGenerator.AUTO, unique, List.of()),
                remarks);
    }

    /** Chooses the key, and leaves among the columns as much of {@code _id} as belongs to it. */
    private List<String> key(List<ColumnDescription> columns, List<List<String>> unique) {
        ColumnDescription id = columns.stream()
                .filter(column -> column.name().equals(FieldPaths.ID))
                .findFirst()
                .orElse(null);
        if (id == null || entry.isView()) {
            return List.of();
        }
        Optional<List<String>> own = KeyRule.choose(
                unique,
                KeyRule.RowsSeen.SAMPLE,
                // A unique index on every field but _id is the key of a join collection.
                key -> key.size() == 1 ? name.suggestsKey(key.get(0)) : key.size() == columns.size() - 1,
                key -> key.stream().allMatch(documents::alwaysHas));
        if (id.type() == ValueType.OBJECT_ID && own.isPresent()) {
            columns.remove(id);
            return own.get();
        }
        if (isScalar(id)) {
            return List.of(FieldPaths.ID);
        }
        if (!id.fields().stream().allMatch(CollectionSurvey::isScalar)) {
            return List.of();
        }
        List<ColumnDescription> parts = id.fields().stream()
                .map(part -> new ColumnDescription(
                        FieldPaths.ID + "." + part.name(),
                        part.type(),
                        false,
                        List.of(),
                        part.size(),
                        part.scale(),
                        part.presence()))
                .toList();
        columns.remove(id);
        columns.addAll(0, parts);
        return parts.stream().map(ColumnDescription::name).toList();
    }

    private static boolean isScalar(ColumnDescription column) {
        return !column.isList() && column.type().isScalar();
    }
}
