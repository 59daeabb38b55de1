package dev.eof.adaptor.mongodb;

import static java.util.Objects.requireNonNull;

import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.BsonReader;
import org.bson.BsonReaderMark;
import org.bson.BsonValue;
import org.bson.BsonWriter;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.bson.codecs.Codec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;
import org.jspecify.annotations.Nullable;

/** Decodes documents straight into rows. */
final class RowCodec implements Codec<@Nullable Object[]> {
    private final Table table;
    private final int width;
    private final FieldTree fields;

    RowCodec(Table table, List<Attribute> columns) {
        this.table = table;
        this.width = columns.size();
        this.fields = FieldTree.of(columns);
    }

    /** The row, unless it stands for a document that could not be read. */
    static @Nullable Object[] checked(@Nullable Object[] row) {
        if (row[0] instanceof StoreException failure) {
            throw new StoreException(requireNonNull(failure.getMessage()));
        }
        return row;
    }

    @Nullable
    Object[] row(BsonDocument document) {
        RawBsonDocument raw = document instanceof RawBsonDocument bytes
                ? bytes
                : new RawBsonDocument(document, new BsonDocumentCodec());
        return checked(raw.decode(this));
    }

    /** Throwing from here would lose the reply with its cursor's id, so a failure travels as a row to {@link #checked}. */
    @Override
    public @Nullable Object[] decode(BsonReader reader, DecoderContext context) {
        BsonReaderMark start = reader.getMark();
        @Nullable Object[] row = new Object[width];
        try {
            fields.read(reader, row, null);
        } catch (Decoder.Misfit misfit) {
            start.reset();
            row[0] = new StoreException(
                    "In the collection " + table.name() + key(new BsonDocumentCodec().decode(reader, context)) + ", "
                            + misfit.getMessage() + ". Correct the document, or the attribute's type.");
        }
        return row;
    }

    private String key(BsonDocument document) {
        BsonDocument key = new BsonDocument();
        for (Attribute part : table.primaryKey()) {
            BsonValue value = Fields.get(document, Fields.steps(part));
            if (value != null) {
                key.put(part.externalName(), value);
            }
        }
        return key.isEmpty() ? "" : ", document " + key.toJson();
    }

    @Override
    public void encode(BsonWriter writer, @Nullable Object[] row, EncoderContext context) {
        throw new UnsupportedOperationException("Rows are written by a Batch");
    }

    @Override
    public Class<@Nullable Object[]> getEncoderClass() {
        return Object[].class;
    }
}
