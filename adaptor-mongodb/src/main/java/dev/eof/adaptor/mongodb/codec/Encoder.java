package dev.eof.adaptor.mongodb.codec;

import dev.eof.access.support.UnmappedNames;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.UnmappedValue;
import java.util.List;
import java.util.Map;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;

/** Turns an attribute's values into BSON, exactly or not at all. */
public final class Encoder {

    private Encoder() {}

    /** Returns the form in which a value is written, and throws UnsupportedByStoreException if there is none. */
    public static BsonValue encode(Attribute attribute, Object value) {
        try {
            return switch (attribute.type()) {
                case LIST -> list(attribute.element(), (List<?>) value);
                case EMBEDDED -> embedded(attribute, (Map<?, ?>) value);
                case ANY -> AnyValues.toBson(value);
                default -> AttributeForms.usual(attribute, value);
            };
        } catch (IllegalArgumentException e) {
            throw new UnsupportedByStoreException(
                    "MongoDB cannot hold this value of " + attribute + ": " + e.getMessage() + ".");
        }
    }

    private static BsonValue list(Attribute element, List<?> items) {
        BsonArray array = new BsonArray(items.size());
        items.forEach(item -> array.add(encode(element, item)));
        return array;
    }

    /** Unmapped fields go in first, since one of them may be the parent of a mapped field. */
    private static BsonValue embedded(Attribute attribute, Map<?, ?> fields) {
        BsonDocument unmapped = new BsonDocument();
        fields.forEach((key, value) -> {
            if (value instanceof UnmappedValue json && !UnmappedNames.isAttribute(attribute, (String) key)) {
                unmapped.put(UnmappedNames.field(attribute, (String) key), Unmapped.unwrap(json));
            }
        });
        BsonDocument document = new BsonDocument();
        for (Attribute field : attribute.fields()) {
            Object value = fields.get(field.name());
            String[] steps = FieldPaths.steps(field);
            if (steps.length > 1 && unmapped.containsKey(steps[0])) {
                document.put(steps[0], unmapped.remove(steps[0]));
            }
            if (value != null && !(field.isReadOnly() && FieldPaths.get(document, steps) != null)) {
                FieldPaths.put(document, steps, encode(field, value));
            } else if (value == null) {
                ExplicitNulls.add(document, field);
            }
        }
        unmapped.forEach(document::putIfAbsent);
        return document;
    }
}
