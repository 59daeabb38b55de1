package dev.eof.adaptor.mongodb.codec;

import dev.eof.api.model.Attribute;
import dev.eof.api.value.UnmappedValue;
import org.bson.BsonValue;
import org.bson.json.JsonMode;
import org.bson.json.JsonWriterSettings;

/** Carries the fields that the model does not describe in an embedded object's map. */
public final class Unmapped {
    /** The suffix sets a stored field apart from an attribute that has its name but another external name. */
    private static final String SUFFIX = " (unmapped)";

    private static final JsonWriterSettings CANONICAL =
            JsonWriterSettings.builder().outputMode(JsonMode.EXTENDED).build();

    private Unmapped() {}

    static String key(Attribute embedded, String field) {
        return isAttribute(embedded, field) ? field + SUFFIX : field;
    }

    static String field(Attribute embedded, String key) {
        String stem = key.endsWith(SUFFIX) ? key.substring(0, key.length() - SUFFIX.length()) : key;
        return isAttribute(embedded, stem) ? stem : key;
    }

    static boolean isAttribute(Attribute embedded, String name) {
        for (Attribute field : embedded.fields()) {
            if (field.name().equals(name)) {
                return true;
            }
        }
        return false;
    }

    public static UnmappedValue wrap(BsonValue value) {
        return new UnmappedValue(ExtendedJson.write(value, CANONICAL));
    }

    /** Throws IllegalArgumentException if the JSON is damaged. */
    static BsonValue unwrap(UnmappedValue value) {
        return ExtendedJson.parse(value.json());
    }
}
