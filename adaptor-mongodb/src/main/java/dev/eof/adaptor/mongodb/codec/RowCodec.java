package dev.eof.adaptor.mongodb.codec;

import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.BsonReader;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Decodes documents straight into rows. One thread uses it at a time. */
public final class RowCodec {
    private final Table table;
    private final int width;
    private final FieldTree fields;
    private final FieldNames names = new FieldNames();

    public RowCodec(Table table, List<Attribute> columns) {
        this(table, columns, () -> {});
    }

    /** The codec reports each primary key that it reads from a form in which a second document could have it too. */
    public RowCodec(Table table, List<Attribute> columns, Runnable onOtherKeyForm) {
        this.table = table;
        this.width = columns.size();
        this.fields = FieldTree.of(columns, table.primaryKey(), onOtherKeyForm);
    }

    public @Nullable Object[] row(RawBsonDocument document) {
        try (BsonReader reader = names.reader(document)) {
            @Nullable Object[] row = new Object[width];
            fields.read(reader, row, null);
            return row;
        } catch (Decoder.Misfit misfit) {
            throw new StoreException("In the collection " + table.name() + key(document) + ", " + misfit.getMessage()
                    + ". Correct the document, or the attribute's type.");
        }
    }

    /** Reads one scalar. Throws {@link IllegalArgumentException} if it is not exactly a value of the attribute. */
    public static @Nullable Object valueOf(Attribute attribute, @Nullable BsonValue value) {
        if (value == null || value.isNull()) {
            return null;
        }
        try {
            return Decoder.scalar(attribute, value);
        } catch (Decoder.Misfit misfit) {
            throw new IllegalArgumentException(misfit.getMessage());
        }
    }

    private String key(BsonDocument document) {
        BsonDocument key = new BsonDocument();
        for (Attribute part : table.primaryKey()) {
            BsonValue value = FieldPaths.get(document, FieldPaths.steps(part));
            if (value != null) {
                key.put(part.externalName(), value);
            }
        }
        return key.isEmpty() ? "" : ", document " + key.toJson();
    }
}
