package dev.eof.adaptor.mongodb.schema;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.support.KeyRule;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.adaptor.mongodb.server.Deployment;
import dev.eof.adaptor.mongodb.server.Requests;
import dev.eof.adaptor.mongodb.server.ShardKey;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonDocument;

/** Describes one collection from its indexes, its shard key and a sample of its documents. */
public final class CollectionSurvey {
    private final TableDescription.Name name;
    private final CollectionInfo collection;
    private final CollectionSample sample;
    private final ObservedField documents;
    private final List<String> remarks = new ArrayList<>();
    private final FieldTyping typing;
    private final List<ColumnDescription> columns = new ArrayList<>();

    private CollectionSurvey(TableDescription.Name name, CollectionInfo collection, CollectionSample sample) {
        this.name = name;
        this.collection = collection;
        this.sample = sample;
        this.documents = sample.documents;
        this.typing = new FieldTyping(name, remarks);
    }

    public static List<TableDescription> describe(
            Deployment deployment, Requests requests, Predicate<TableDescription.Name> wanted) {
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
                .flatMap(collection -> requests.run(null, () -> describe(deployment, collection)).stream())
                .toList();
    }

    /** Samples one collection. The result is empty if the collection has just been dropped. */
    private static Optional<TableDescription> describe(Deployment deployment, TableDescription.Name name) {
        CollectionSample sample = new CollectionSample(
                deployment.database().getCollection(name.name(), BsonDocument.class), deployment.settings());
        return Optional.ofNullable(deployment.catalog().refresh(name.name()))
                .map(collection -> new CollectionSurvey(name, collection, sample).description());
    }

    private TableDescription description() {
        if (!sample.read(!collection.isView() && collection.kind() != CollectionInfo.Kind.TIME_SERIES)) {
            remarks.add("The fields of " + name + " come from a sample of " + sample.size()
                    + " documents, and the others may"
                    + " have further fields or types. The setting sampleSize makes the sample larger.");
        }
        TableDescription.Keys keys;
        if (documents.fields.isEmpty()) {
            remarks.add(name + " has only an id, since no document shows its fields.");
            columns.add(ColumnDescription.of(FieldPaths.ID, ValueType.OBJECT_ID));
            keys = TableDescription.Keys.of(collection.isView() ? List.of() : List.of(FieldPaths.ID));
        } else if (collection.isView() || !documents.fields.containsKey(FieldPaths.ID)) {
            // A view may repeat its ids, as after $unwind.
            columns.addAll(typing.columns(documents, "", field -> true));
            keys = TableDescription.Keys.of(List.of());
        } else {
            IdColumns id = IdColumns.of(sample, typing);
            columns.addAll(id.columns());
            columns.addAll(typing.columns(documents, "", field -> !field.equals(FieldPaths.ID)));
            keys = keys(id);
            columns.replaceAll(this::requiredIfIndexedSo);
        }
        return new TableDescription(name, TableDescription.Basis.SAMPLE, collection.isView(), columns, keys, remarks);
    }

    private TableDescription.Keys keys(IdColumns id) {
        List<List<String>> unique = collection
                .uniqueIndexes()
                .filter(index -> !index.containsKey("partialFilterExpression"))
                .map(CollectionInfo::fieldsOf)
                .filter(fields -> fields.stream().allMatch(this::isScalarColumn))
                .collect(Collectors.toCollection(ArrayList::new));
        Optional<List<String>> own = KeyRule.choose(
                unique,
                KeyRule.RowsSeen.SAMPLE,
                // A unique index on every field but _id is the key of a join collection.
                key -> key.size() == 1 ? name.suggestsKey(key.get(0)) : key.size() == columns.size() - 1,
                key -> key.stream().allMatch(this::suitsAKey));
        if (own.isPresent()
                && id.names().equals(List.of(FieldPaths.ID))
                && columns.get(0).type() == ValueType.OBJECT_ID) {
            demoteId(own.get(), unique);
            return new TableDescription.Keys(own.get(), KeyGenerator.AUTO, unique, List.of()).asGuess();
        }
        if (collection.kind() != CollectionInfo.Kind.TIME_SERIES
                && collection.shardKey().followsFrom(List.of(FieldPaths.ID))) {
            return new TableDescription.Keys(id.names(), id.generator(), unique, List.of());
        }
        List<String> key = whereIdsMayRepeat(id);
        return key.equals(id.names())
                ? new TableDescription.Keys(key, id.generator(), unique, List.of()).asGuess()
                : new TableDescription.Keys(key, KeyGenerator.AUTO, unique, List.of());
    }

    /** EOF makes a whole unique index only for required attributes, and a migration would loosen it for any other. */
    private ColumnDescription requiredIfIndexedSo(ColumnDescription column) {
        boolean isRequired = documents.alwaysHas(column.name())
                && collection
                        .uniqueIndexes()
                        .anyMatch(index -> CollectionInfo.isOurs(index)
                                && !index.containsKey("partialFilterExpression")
                                && CollectionInfo.fieldsOf(index).contains(column.name()));
        return !isRequired
                ? column
                : new ColumnDescription(
                        column.name(),
                        column.type(),
                        column.isList(),
                        column.fields(),
                        column.size(),
                        column.scale(),
                        ColumnDescription.Presence.REQUIRED,
                        column.hasDefault(),
                        column.form(),
                        column.verbatim());
    }

    /** Other programs may refer to a document by its id, which therefore stays unless EOF made the collection for its own key. */
    private void demoteId(List<String> key, List<List<String>> unique) {
        columns.remove(0);
        if (collection
                .uniqueIndexes()
                .noneMatch(index -> CollectionInfo.isOurs(index)
                        && CollectionInfo.fieldsOf(index).equals(key))) {
            columns.add(new ColumnDescription(
                    FieldPaths.ID,
                    ValueType.OBJECT_ID,
                    false,
                    List.of(),
                    ColumnDescription.ANY,
                    ColumnDescription.ANY,
                    ColumnDescription.Presence.OPTIONAL,
                    true));
            unique.add(List.of(FieldPaths.ID));
        }
    }

    /** The id alone if it seems to be unique, or else with the shard key. Empty if nothing tells the documents apart. */
    private List<String> whereIdsMayRepeat(IdColumns id) {
        ShardKey shardKey = collection.shardKey();
        boolean isSeries = collection.kind() == CollectionInfo.Kind.TIME_SERIES;
        List<String> further = shardKey.fields().stream()
                .filter(field -> !FieldPaths.overlap(field, FieldPaths.ID))
                .toList();
        boolean canWiden = !further.isEmpty() && further.stream().allMatch(this::suitsAKey);
        if (!sample.repeatsIds().orElse(!id.areUniversal())) {
            remarks.add("The key of " + name + " is _id, which is a guess: the server does not keep it unique in a "
                    + (isSeries ? "time series." : "collection that is sharded by other fields."));
            return id.names();
        }
        if (!canWiden) {
            return List.of();
        }
        remarks.add(
                "The key of " + name + " has its shard key " + further + ", since _id is unique only within a shard.");
        return Stream.concat(further.stream(), id.names().stream()).toList();
    }

    private boolean suitsAKey(String field) {
        return isScalarColumn(field)
                && documents.alwaysHas(field)
                && IdColumns.readsApart(requireNonNull(documents.fields.get(field)));
    }

    private boolean isScalarColumn(String field) {
        return columns.stream()
                .anyMatch(column -> column.name().equals(field)
                        && !column.verbatim()
                        && !column.isList()
                        && column.type().isScalar());
    }
}
