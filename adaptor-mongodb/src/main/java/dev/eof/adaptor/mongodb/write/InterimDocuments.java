package dev.eof.adaptor.mongodb.write;

import dev.eof.api.model.Table;
import dev.eof.api.value.Tuple;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;

/**
 * The documents that one save has given interim values, as they were before. An interim value erases the form and the
 * place of its field, which the row's last write takes from here. Thread-safe.
 */
public final class InterimDocuments {
    private record Row(Table table, Tuple key) {}

    private final Map<Row, RawBsonDocument> originals = new ConcurrentHashMap<>();

    /** Forgets every document, at the end of a save. */
    public void clear() {
        originals.clear();
    }

    /** Whether an edit is one of several writes of its row. */
    boolean concerns(Table table, RowEdit edit) {
        return edit.row.isInterim() || (!originals.isEmpty() && originals.containsKey(new Row(table, edit.key)));
    }

    /** Returns the document as it was before the first write of an edit's row, and keeps that until the last. */
    RawBsonDocument original(Table table, RowEdit edit, RawBsonDocument stored) {
        Row row = new Row(table, edit.key);
        RawBsonDocument original = edit.row.isInterim() ? originals.putIfAbsent(row, stored) : originals.remove(row);
        return original == null ? stored : original;
    }

    /** A copy of a document, in which the fields that the original had come first and in its order. */
    static BsonDocument inOrderOf(BsonDocument original, BsonDocument document) {
        BsonDocument ordered = new BsonDocument();
        original.forEach((name, was) -> {
            BsonValue field = document.get(name);
            if (field != null) {
                ordered.put(
                        name,
                        was.isDocument() && field.isDocument()
                                ? inOrderOf(was.asDocument(), field.asDocument())
                                : field);
            }
        });
        document.forEach(ordered::putIfAbsent);
        return ordered;
    }
}
