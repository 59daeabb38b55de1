package dev.eof.adaptor.mongodb.write;

import dev.eof.api.model.Table;
import java.util.Objects;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Mongoose's field {@code __v}. That library writes to a position in an array only while the field is as it read it, so
 * whoever changes an array must raise it.
 */
public final class MongooseVersion {
    static final String FIELD = "__v";

    private MongooseVersion() {}

    /** Whether a table shows the field, so that a save must read it back. A model's own version is raised by the save. */
    public static boolean isShownBy(Table table) {
        return table.columns().stream().anyMatch(column -> !column.type().isScalar())
                && table.columns().stream()
                        .anyMatch(column -> column.externalName().equals(FIELD)
                                && table.entity()
                                        .versionAttribute()
                                        .filter(column::equals)
                                        .isEmpty());
    }

    /** Raises it in a revised document that has it, if an array has changed and the edit has not set the field itself. */
    static void raise(BsonDocument before, BsonDocument after) {
        BsonValue version = after.get(FIELD);
        if (version == null || !version.equals(before.get(FIELD)) || !changesArray(before, after)) {
            return;
        }
        if (version instanceof BsonInt32 small && small.getValue() < Integer.MAX_VALUE) {
            after.put(FIELD, new BsonInt32(small.getValue() + 1));
        } else if (version instanceof BsonDouble real) {
            after.put(FIELD, new BsonDouble(real.getValue() + 1));
        } else if (version.isInt32() || version.isInt64()) {
            after.put(FIELD, new BsonInt64(version.asNumber().longValue() + 1));
        }
    }

    private static boolean changesArray(@Nullable BsonValue before, @Nullable BsonValue after) {
        if (Objects.equals(before, after)) {
            return false;
        }
        BsonDocument old = before instanceof BsonDocument fields ? fields : new BsonDocument();
        BsonDocument now = after instanceof BsonDocument fields ? fields : new BsonDocument();
        return before instanceof BsonArray
                || after instanceof BsonArray
                || Stream.concat(old.keySet().stream(), now.keySet().stream())
                        .anyMatch(name -> changesArray(old.get(name), now.get(name)));
    }
}
