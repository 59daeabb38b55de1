package dev.eof.adaptor.mongodb.codec;

import dev.eof.api.value.UnmappedValue;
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
}
