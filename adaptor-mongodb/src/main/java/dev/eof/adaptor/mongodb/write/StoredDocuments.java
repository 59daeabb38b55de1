package dev.eof.adaptor.mongodb.write;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.mongodb.codec.Encoder;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.codec.RowCodec;
import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.adaptor.mongodb.server.CollectionCalls;
import dev.eof.adaptor.mongodb.server.ShardKey;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.jspecify.annotations.Nullable;

/** Finds the document of each row of an update or a delete, as it is stored, and makes the filter that finds just that one. */
final class StoredDocuments {
    /** Beyond this many bytes, expected fields could make a request too large beside the new ones. */
    private static final int LARGEST_GUARD = 1 << 20;

    private static final BsonDocumentCodec CODEC = new BsonDocumentCodec();
    private static final BsonDocument DIGEST = new BsonDocument("$toHashedIndexKey", new BsonString("$$ROOT"));

    private final Write write;
    private final CollectionCalls calls;
    private final ShardKey shardKey;
    private final Routing routing;
    private final RowCodec comparedValues;

    /** The fields at the top that are read, whole. It is empty if that is all of them. */
    private final BsonDocument projection = new BsonDocument();

    /** The documents will have the write's columns, and these further ones, unless they are to be whole. */
    StoredDocuments(Write write, CollectionCalls calls, List<Attribute> further, boolean whole) {
        this.write = write;
        this.calls = calls;
        this.shardKey = calls.info().shardKey();
        this.routing = new Routing(write, shardKey);
        this.comparedValues = new RowCodec(write.table(), write.compared());
        List<String> names = Stream.of(
                        Stream.of(FieldPaths.ID, MongooseVersion.FIELD),
                        shardKey.fields().stream().map(field -> field.split("\\.", -1)[0]),
                        Stream.of(write.compared(), write.columns(), further)
                                .flatMap(List::stream)
                                .map(column -> FieldPaths.steps(column)[0]))
                .flatMap(Function.identity())
                .toList();
        if (!whole && names.stream().allMatch(FieldPaths::isPlainName)) {
            names.forEach(name -> projection.put(name, new BsonInt32(1)));
        }
    }

    /** The documents that still hold what their rows expect, in the rows' order. Throws if a row has two. */
    Map<RowEdit, RawBsonDocument> find(List<RowEdit> batch) {
        Map<RowEdit, RawBsonDocument> found = new HashMap<>();
        BsonDocument usualForms = usualShardKeys(batch);
        if (!usualForms.isEmpty()) {
            read(batch, usualForms, found);
        }
        List<RowEdit> missing =
                batch.stream().filter(edit -> !found.containsKey(edit)).toList();
        if (!missing.isEmpty()) {
            read(missing, new BsonDocument(), found);
        }
        Map<RowEdit, RawBsonDocument> inOrder = new LinkedHashMap<>();
        batch.stream().filter(found::containsKey).forEach(edit -> inOrder.put(edit, found.get(edit)));
        return inOrder;
    }

    /** A filter that keeps the first look to the shards where the documents most likely are. */
    private BsonDocument usualShardKeys(List<RowEdit> batch) {
        BsonDocument filter = new BsonDocument();
        for (Attribute column : routing.columns) {
            if (batch.stream().allMatch(edit -> routing.trustsUsualForm(edit, column))) {
                BsonArray forms = new BsonArray();
                batch.forEach(edit -> forms.add(routing.pinnedForm(edit, column)));
                filter.put(column.externalName(), new BsonDocument("$in", forms));
            }
        }
        return filter;
    }

    private void read(List<RowEdit> batch, BsonDocument narrowing, Map<RowEdit, RawBsonDocument> found) {
        Map<Tuple, RowEdit> byKey = new HashMap<>();
        batch.forEach(edit -> byKey.put(edit.key, edit));
        int[] key = IntStream.range(0, write.table().primaryKey().size()).toArray();
        for (RawBsonDocument document : calls.read(Filters.all(List.of(candidates(batch), narrowing)), projection, 0)) {
            @Nullable Object[] stored = comparedValues.row(document);
            RowEdit edit = byKey.get(Tuple.pick(stored, key));
            if (edit != null && isExpected(edit, stored) && found.put(edit, document) != null) {
                throw new StoreException("Several documents of " + write.table() + " read as the "
                        + write.table().entity()
                        + " " + edit.key
                        + ", so a write could hit the wrong one. Nothing was saved. Remove the duplicates,"
                        + " or have `eof introspect` find a key that tells them apart.");
            }
        }
    }

    /** The filter has the shard key where the rows give it, so that other shards hear nothing. */
    private BsonDocument candidates(List<RowEdit> batch) {
        List<Attribute> columns = Stream.concat(
                        routing.columns.stream()
                                .filter(column ->
                                        batch.stream().allMatch(edit -> routing.expected(edit, column) != null)),
                        write.table().primaryKey().stream())
                .distinct()
                .toList();
        int[] at = Query.positions(columns, write.compared());
        return Filters.of(new Condition.In(
                columns,
                batch.stream().map(edit -> Tuple.pick(edit.row.expected(), at)).collect(Collectors.toSet())));
    }

    /** A program may spell an unmapped value otherwise than a fetch does, so containers are also compared as BSON. */
    private boolean isExpected(RowEdit edit, @Nullable Object[] stored) {
        for (int i = 0; i < stored.length; i++) {
            Attribute column = write.compared().get(i);
            Object expected = edit.row.expected()[i];
            Object value = stored[i];
            if (!Values.equal(expected, value)
                    && (column.type().isScalar()
                            || expected == null
                            || value == null
                            || !Encoder.encode(column, expected).equals(Encoder.encode(column, value)))) {
                return false;
            }
        }
        return true;
    }

    /**
     * The filter for a document that was found; empty if it is known to have changed since. In a transaction the server
     * notices such a change by itself. Otherwise the filter expects the fields as they were read.
     */
    Optional<BsonDocument> filterFor(RawBsonDocument document) {
        BsonValue id = document.get(FieldPaths.ID);
        BsonDocument identity = Filters.equal(FieldPaths.ID, id);
        for (String field : shardKey.fields()) {
            identity.putAll(Filters.equal(field, FieldPaths.get(document, field.split("\\.", -1))));
        }
        if (calls.isInTransaction() && !shardKey.isUnknown()) {
            // The server plans no query for a bare id. One that is a document could pass for an operator there.
            return Optional.of(
                    shardKey.isSharded() || id == null || id.isDocument()
                            ? identity
                            : new BsonDocument(FieldPaths.ID, id));
        }
        BsonDocument unchanged = Filters.all(List.of(identity, guard(document)));
        if (document.getByteBuffer().remaining() <= LARGEST_GUARD) {
            return Optional.of(unchanged);
        }
        return calls.read(unchanged, new BsonDocument("digest", DIGEST), 1).stream()
                .findFirst()
                .map(found ->
                        Filters.all(List.of(identity, equalInExpression(DIGEST, requireNonNull(found.get("digest"))))));
    }

    private BsonDocument guard(RawBsonDocument document) {
        if (projection.isEmpty()) {
            return equalInExpression(new BsonString("$$ROOT"), document);
        }
        BsonDocument fields = document.decode(CODEC);
        BsonDocument guard = new BsonDocument();
        projection.keySet().stream()
                .filter(name -> !name.equals(FieldPaths.ID))
                .forEach(name -> guard.putAll(Filters.equal(name, fields.get(name))));
        return guard;
    }

    private static BsonDocument equalInExpression(BsonValue expression, BsonValue value) {
        return new BsonDocument(
                "$expr",
                new BsonDocument("$eq", new BsonArray(List.of(expression, new BsonDocument("$literal", value)))));
    }
}
