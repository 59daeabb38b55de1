package dev.eof.adaptor.mongodb.codec;

import dev.eof.api.model.Attribute;
import java.util.Arrays;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;

/** Writes null out for an attribute that has a default, since a migration would take a missing field for one to fill. */
public final class ExplicitNulls {
    private ExplicitNulls() {}

    /** A DBRef is valid only with all its parts, so none of those is written as null. */
    public static boolean areWrittenFor(Attribute attribute) {
        return attribute.defaultValue().isPresent()
                && !attribute.isReadOnly()
                && (attribute.isVerbatim() || !attribute.externalName().contains(".$"));
    }

    /** Gives a document the attribute's null, unless it has the field, or a plain value on the way to it. */
    public static void add(BsonDocument document, Attribute attribute) {
        if (!areWrittenFor(attribute)) {
            return;
        }
        String[] steps = FieldPaths.steps(attribute);
        for (int depth = 1; depth <= steps.length; depth++) {
            BsonValue held = FieldPaths.get(document, Arrays.copyOf(steps, depth));
            if (held != null && (depth == steps.length || !(held.isDocument() || held.isNull()))) {
                return;
            }
        }
        FieldPaths.put(document, steps, BsonNull.VALUE);
    }
}
