package dev.eof.adaptor.mongodb;

import com.mongodb.client.model.InsertOneModel;
import com.mongodb.client.model.WriteModel;
import dev.eof.access.adaptor.Write;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.jspecify.annotations.Nullable;

/** A write, encoded whole when it is made, so that a value which MongoDB cannot hold is refused before any is sent. */
final class Batch {
    private static final int LARGEST_DOCUMENT = 16 * 1024 * 1024;
    private static final BsonDocumentCodec CODEC = new BsonDocumentCodec();

    private final Write write;
    private final List<Attribute> columns;
    private final String[][] steps;

    /** For each row, the document to insert or the update to make. */
    private final List<BsonDocument> encoded = new ArrayList<>();

    Batch(Write write) {
        this.write = write;
        this.columns = write.columns();
        this.steps = columns.stream().map(Fields::steps).toArray(String[][]::new);
        if (write.kind() == Write.Kind.INSERT) {
            int[] order = insertionOrder();
            write.rows().forEach(row -> encoded.add(document(row.values(), order)));
        } else if (write.kind() == Write.Kind.UPDATE) {
            write.rows().forEach(row -> encoded.add(update(row.values())));
        }
    }

    int send(Documents documents) {
        DuplicateKeys duplicates = new DuplicateKeys(write, documents);
        List<WriteModel<BsonDocument>> models = new ArrayList<>();
        if (write.kind() == Write.Kind.INSERT) {
            duplicates.checkInserts();
            encoded.forEach(document -> models.add(new InsertOneModel<>(document)));
            return documents.write(models).getInsertedCount();
        }
        List<BsonDocument> filters = Expectations.filters(write, documents);
        if (write.kind() == Write.Kind.DELETE) {
            filters.forEach(filter -> models.add(documents.deleteOne(filter)));
            return documents.write(models).getDeletedCount();
        }
        if (columns.isEmpty()) {
            return (int) filters.stream().filter(documents::anyMatch).count();
        }
        clearNullParents(documents, filters);
        int matched = 0;
        // A row may take a key that an earlier row gives up, so each is checked just before it is written.
        boolean oneByOne = duplicates.concernsUpdates();
        for (int i = 0; i < filters.size(); i++) {
            duplicates.checkUpdate(write.rows().get(i), filters.get(i));
            models.add(documents.updateOne(filters.get(i), encoded.get(i)));
            if (oneByOne || i == filters.size() - 1) {
                matched += documents.write(models).getMatchedCount();
                models.clear();
            }
        }
        return matched;
    }

    /** The server makes a missing parent but will not replace a null one. Both read as null, so this changes no value. */
    private void clearNullParents(Documents documents, List<BsonDocument> filters) {
        List<WriteModel<BsonDocument>> models = new ArrayList<>();
        for (int i = 0; i < filters.size(); i++) {
            @Nullable Object[] values = write.rows().get(i).values();
            Set<String> parents = new HashSet<>();
            for (int column = 0; column < values.length; column++) {
                if (values[column] != null && steps[column].length > 1) {
                    parents.addAll(Fields.parents(columns.get(column).externalName()));
                }
            }
            for (String parent : parents) {
                BsonDocument isNull = new BsonDocument(
                        parent, Comparisons.ofType("null").append("$not", Comparisons.ofType("array")));
                models.add(documents.updateOne(
                        Filters.all(List.of(filters.get(i), isNull)),
                        new BsonDocument("$unset", new BsonDocument(parent, BsonBoolean.TRUE))));
            }
        }
        if (!models.isEmpty()) {
            documents.write(models);
        }
    }

    /** The key comes first and in its own order, because the order of fields is part of a compound {@code _id}. */
    private int[] insertionOrder() {
        List<String> key =
                write.table().primaryKey().stream().map(Attribute::externalName).toList();
        return IntStream.range(0, columns.size())
                .boxed()
                .sorted(Comparator.comparingInt(i -> {
                    int place = key.indexOf(columns.get(i).externalName());
                    return place < 0 ? key.size() + steps[i].length : place;
                }))
                .mapToInt(Integer::intValue)
                .toArray();
    }

    private BsonDocument document(@Nullable Object[] values, int[] order) {
        BsonDocument document = new BsonDocument(Fields.ID, new BsonObjectId());
        for (int i : order) {
            Object value = values[i];
            if (value != null && !(columns.get(i).isReadOnly() && isTaken(i))) {
                Fields.put(document, steps[i], encode(columns.get(i), value));
            }
        }
        return bytes(document, values);
    }

    /** Whether a writable column has the same field. */
    private boolean isTaken(int column) {
        String name = columns.get(column).externalName();
        return columns.stream()
                .anyMatch(other -> !other.isReadOnly() && other.externalName().equals(name));
    }

    private BsonValue encode(Attribute column, Object value) {
        boolean madeAsObjectId = column.type() == ValueType.STRING
                && write.table().entity().keyGenerator() == KeyGenerator.OBJECT_ID
                && column.externalName().equals(Fields.ID)
                && Decoder.isObjectId((String) value);
        return madeAsObjectId ? Encoder.scalar(ValueType.OBJECT_ID, value) : Encoder.encode(column, value);
    }

    private BsonDocument update(@Nullable Object[] values) {
        BsonDocument update = new BsonDocument();
        for (int i = 0; i < values.length; i++) {
            Object value = values[i];
            String operator = value == null ? "$unset" : "$set";
            update.putIfAbsent(operator, new BsonDocument());
            update.getDocument(operator)
                    .put(
                            columns.get(i).externalName(),
                            value == null ? BsonBoolean.TRUE : encode(columns.get(i), value));
        }
        return bytes(update, values);
    }

    private BsonDocument bytes(BsonDocument document, @Nullable Object[] values) {
        RawBsonDocument bytes = new RawBsonDocument(document, CODEC);
        if (bytes.getByteBuffer().remaining() > LARGEST_DOCUMENT) {
            int largest = IntStream.range(0, values.length)
                    .boxed()
                    .max(Comparator.comparingInt(i -> size(columns.get(i), values[i])))
                    .orElseThrow();
            throw new UnsupportedByStoreException("MongoDB cannot hold this value of " + columns.get(largest)
                    + ": a document has 16 MB at most. Split the value, or keep it in another store.");
        }
        return bytes;
    }

    private static int size(Attribute column, @Nullable Object value) {
        return value == null
                ? 0
                : new RawBsonDocument(new BsonDocument("", Encoder.encode(column, value)), CODEC)
                        .getByteBuffer()
                        .remaining();
    }
}
