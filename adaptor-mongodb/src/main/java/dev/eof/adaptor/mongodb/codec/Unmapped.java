package dev.eof.adaptor.mongodb.codec;

import dev.eof.api.model.Attribute;
import dev.eof.api.value.UnmappedValue;
import dev.eof.api.value.ValueType;
import java.util.stream.IntStream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.json.JsonMode;
import org.bson.json.JsonWriterSettings;

/** Carries the fields that the model does not describe in an embedded object's map. */
public final class Unmapped {
    private static final JsonWriterSettings CANONICAL =
            JsonWriterSettings.builder().outputMode(JsonMode.EXTENDED).build();

    private Unmapped() {}

    public static UnmappedValue wrap(BsonValue value) {
        return new UnmappedValue(ExtendedJson.write(value, CANONICAL));
    }

    /** Throws IllegalArgumentException if the JSON is damaged. */
    static BsonValue unwrap(UnmappedValue value) {
        return ExtendedJson.parse(value.json());
    }

    /** A merged value in which the fields that the model lacks are again as they were edited, since those know their own types. */
    static BsonValue restored(Attribute attribute, BsonValue edited, BsonValue merged) {
        if (attribute.type() == ValueType.LIST
                && edited instanceof BsonArray items
                && merged instanceof BsonArray results) {
            return new BsonArray(IntStream.range(0, results.size())
                    .mapToObj(i -> restored(attribute.element(), items.get(i), results.get(i)))
                    .toList());
        }
        if (attribute.type() != ValueType.EMBEDDED
                || !(edited instanceof BsonDocument fields && merged instanceof BsonDocument result)) {
            return merged;
        }
        BsonDocument restored = new BsonDocument();
        result.forEach((name, value) -> {
            BsonValue own = fields.getOrDefault(name, value);
            restored.put(
                    name,
                    attribute.fields().stream()
                            .filter(field -> FieldPaths.steps(field)[0].equals(name))
                            .findFirst()
                            .map(field -> FieldPaths.steps(field).length > 1 ? value : restored(field, own, value))
                            .orElse(own));
        });
        return restored;
    }
}
