package dev.eof.adaptor.mongodb.write;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.adaptor.mongodb.codec.Encoder;
import dev.eof.adaptor.mongodb.codec.ExplicitNulls;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.codec.RequiredFields;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.bson.BsonBinaryWriter;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.bson.codecs.EncoderContext;
import org.bson.io.BasicOutputBuffer;
import org.jspecify.annotations.Nullable;

/** Encodes the rows of one write as documents or new values, and refuses a value that MongoDB cannot hold. */
final class WriteEncoder {
    private static final int LARGEST_DOCUMENT = 16 * 1024 * 1024;
    private static final BsonDocumentCodec CODEC = new BsonDocumentCodec();

    private final Write write;
    private final List<Attribute> columns;
    private final String[][] steps;
    private final DbRefs references;

    /** A buffer of each document's own would keep a kilobyte for it, however small it is. */
    private final BasicOutputBuffer buffer = new BasicOutputBuffer();

    WriteEncoder(Write write) {
        this.write = write;
        this.columns = write.columns();
        this.references = new DbRefs(write.table());
        this.steps = columns.stream().map(FieldPaths::steps).toArray(String[][]::new);
    }

    /** The documents of an insert. */
    List<BsonDocument> documents() {
        int[] order = insertionOrder();
        return write.rows().stream().map(row -> document(row.values(), order)).toList();
    }

    /** The rows of an update or a delete. */
    List<RowEdit> edits() {
        int[] key = IntStream.range(0, write.table().primaryKey().size()).toArray();
        return write.rows().stream()
                .map(row -> new RowEdit(row, Tuple.pick(row.expected(), key), newValues(row.values())))
                .toList();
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
        BsonDocument document = new BsonDocument(FieldPaths.ID, new BsonObjectId());
        for (int i : order) {
            Object value = values[i];
            if (value != null && !(columns.get(i).isReadOnly() && isTaken(i))) {
                FieldPaths.put(document, steps[i], encodeValue(columns.get(i), value));
            } else if (value == null) {
                ExplicitNulls.add(document, columns.get(i));
            }
        }
        references.makeValid(new BsonDocument(), document, RequiredFields.NONE);
        return withinSizeLimit(document, values);
    }

    /** Whether a writable column has the same field. */
    private boolean isTaken(int column) {
        String name = columns.get(column).externalName();
        return columns.stream()
                .anyMatch(other -> !other.isReadOnly() && other.externalName().equals(name));
    }

    private BsonValue encodeValue(Attribute column, Object value) {
        boolean madeAsObjectId = column.type() == ValueType.STRING
                && write.table().entity().keyGenerator() == KeyGenerator.OBJECT_ID
                && column.externalName().equals(FieldPaths.ID)
                && BsonForms.isObjectId((String) value);
        return madeAsObjectId ? BsonForms.usual(ValueType.OBJECT_ID, value) : Encoder.encode(column, value);
    }

    private @Nullable BsonValue[] newValues(@Nullable Object[] values) {
        @Nullable BsonValue[] encoded = new BsonValue[columns.size()];
        BsonDocument all = new BsonDocument();
        for (int i = 0; i < encoded.length; i++) {
            Object value = values[i];
            if (value != null) {
                BsonValue form = encodeValue(columns.get(i), value);
                encoded[i] = form;
                all.put(columns.get(i).externalName(), form);
            }
        }
        withinSizeLimit(all, values);
        return encoded;
    }

    /** Serializes a document, and names its largest value if it is too large. */
    private BsonDocument withinSizeLimit(BsonDocument document, @Nullable Object[] values) {
        buffer.truncateToPosition(0);
        CODEC.encode(
                new BsonBinaryWriter(buffer), document, EncoderContext.builder().build());
        if (buffer.getSize() > LARGEST_DOCUMENT) {
            int largest = IntStream.range(0, values.length)
                    .boxed()
                    .max(Comparator.comparingInt(i -> size(columns.get(i), values[i])))
                    .orElseThrow();
            throw new UnsupportedByStoreException("MongoDB cannot hold this value of " + columns.get(largest)
                    + ": a document has 16 MB at most. Split the value, or keep it in another store.");
        }
        return new RawBsonDocument(buffer.toByteArray());
    }

    private static int size(Attribute column, @Nullable Object value) {
        return value == null
                ? 0
                : new RawBsonDocument(new BsonDocument("", Encoder.encode(column, value)), CODEC)
                        .getByteBuffer()
                        .remaining();
    }
}
