package dev.eof.adaptor.mongodb.schema;

import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import java.util.List;
import java.util.regex.Pattern;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonString;
import org.bson.BsonType;

/** Writes what has been seen of a collection as a {@code $jsonSchema}, so that the server can find the documents that would add to it. */
final class SeenShapes {
    private SeenShapes() {}

    /** The filter for the documents that would add to what has been seen. */
    static BsonDocument others(ObservedField documents) {
        BsonArray known = new BsonArray(List.of(new BsonDocument("$jsonSchema", ofMembers(documents))));
        BsonArray others = new BsonArray(List.of(new BsonDocument("$nor", known)));
        others.addAll(OtherBinaries.filters(documents));
        return new BsonDocument("$or", others);
    }

    private static BsonDocument ofField(ObservedField field, boolean alwaysThere) {
        // The type of a field that has shown no value yet is still open. Any other untyped field takes whatever comes.
        if (FieldTyping.whyUntyped(field) != null
                && (field.irregularity != null || field.types.size() > 1 || !field.fields.isEmpty())) {
            return new BsonDocument();
        }
        BsonDocument schema = field.singles > 0 ? ofMembers(field) : new BsonDocument("bsonType", new BsonArray());
        BsonArray types = schema.getArray("bsonType");
        if (field.arrays > 0) {
            types.add(new BsonString("array"));
            schema.putAll(
                    field.members.isEmpty()
                            ? new BsonDocument("maxItems", new BsonInt32(0))
                            : new BsonDocument("items", ofMembers(field)));
        }
        if (!alwaysThere) {
            types.add(new BsonString("null"));
        }
        return schema;
    }

    private static BsonDocument ofMembers(ObservedField field) {
        BsonArray types = new BsonArray();
        field.members
                .keySet()
                .forEach(type ->
                        types.add(new BsonString(type == BsonType.DOCUMENT ? "object" : BsonForms.alias(type))));
        BsonDocument schema = new BsonDocument("bsonType", types);
        if (field.count(BsonType.INT64) > 0 && !field.beyondDouble) {
            schema.append("minimum", new BsonInt64(-ObservedField.LARGEST_EXACT_DOUBLE))
                    .append("maximum", new BsonInt64(ObservedField.LARGEST_EXACT_DOUBLE));
        } else if (field.count(BsonType.DOUBLE) + field.count(BsonType.DECIMAL128) > 0 && !field.notFinite) {
            // No decimal holds an infinity or NaN, and NaN is outside every range.
            schema.append("minimum", new BsonDouble(Double.NEGATIVE_INFINITY))
                    .append("exclusiveMinimum", BsonBoolean.TRUE)
                    .append("maximum", new BsonDouble(Double.POSITIVE_INFINITY))
                    .append("exclusiveMaximum", BsonBoolean.TRUE);
        }
        if (field.count(BsonType.DOCUMENT) > 0) {
            addFields(field, schema);
        }
        return schema;
    }

    private static void addFields(ObservedField document, BsonDocument schema) {
        BsonDocument named = new BsonDocument();
        BsonDocument byPattern = new BsonDocument();
        BsonArray required = new BsonArray();
        document.fields.forEach((name, field) -> {
            BsonDocument shape = ofField(field, document.alwaysHas(name));
            // The server would take an odd name for a path or an operator.
            if (!FieldPaths.isPlainName(name)) {
                byPattern.put("\\A" + Pattern.quote(name) + "\\z", shape);
                return;
            }
            named.put(name, shape);
            if (document.alwaysHas(name)) {
                required.add(new BsonString(name));
            }
        });
        schema.append("properties", named)
                .append("patternProperties", byPattern)
                .append("additionalProperties", BsonBoolean.FALSE);
        if (!required.isEmpty()) {
            schema.put("required", required);
        }
    }
}
