package dev.eof.adaptor.mongodb.schema;

import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bson.BsonBinary;
import org.bson.BsonBinarySubType;
import org.bson.BsonDocument;

/**
 * Finds binary values of a subtype that their field has not shown. No filter can name a subtype, but the server orders
 * binaries by length and then by subtype. So ranges find all that is no UUID, and among bytes all that is as long as one.
 */
final class OtherBinaries {
    private static final int UUID_BYTES = 16;
    private static final byte HIGHEST = (byte) 0xff;

    private OtherBinaries() {}

    /** A document with such a value passes one of the filters. */
    static List<BsonDocument> filters(ObservedField documents) {
        List<BsonDocument> filters = new ArrayList<>();
        addInside("", documents, filters);
        return filters;
    }

    private static void addInside(String prefix, ObservedField document, List<BsonDocument> filters) {
        document.fields.forEach((name, field) -> {
            if (FieldPaths.isPlainName(name) && FieldTyping.whyUntyped(field) == null) {
                for (BsonDocument range : ranges(field)) {
                    filters.add(new BsonDocument(
                            prefix + name, field.singles == 0 ? new BsonDocument("$elemMatch", range) : range));
                }
                addInside(prefix + name + ".", field, filters);
            }
        });
    }

    private static List<BsonDocument> ranges(ObservedField field) {
        if (field.types.contains(ValueType.UUID)) {
            BsonBinarySubType least = field.legacyUuids.likeliest().isPresent()
                    ? BsonBinarySubType.UUID_LEGACY
                    : BsonBinarySubType.UUID_STANDARD;
            return List.of(
                    new BsonDocument("$lt", filled(least.getValue(), (byte) 0)),
                    new BsonDocument("$gt", filled(BsonBinarySubType.UUID_STANDARD.getValue(), HIGHEST)));
        }
        return field.types.contains(ValueType.BYTES)
                ? List.of(new BsonDocument("$gt", filled(BsonBinarySubType.BINARY.getValue(), HIGHEST))
                        .append("$lte", filled(HIGHEST, HIGHEST)))
                : List.of();
    }

    private static BsonBinary filled(byte subtype, byte each) {
        byte[] bytes = new byte[UUID_BYTES];
        Arrays.fill(bytes, each);
        return new BsonBinary(subtype, bytes);
    }
}
