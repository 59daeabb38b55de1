package dev.eof.adaptor.mongodb.schema;

import dev.eof.adaptor.mongodb.server.CollectionInfo;
import java.util.Collections;
import java.util.List;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.jspecify.annotations.Nullable;

/**
 * An index that a model needs.
 *
 * @param partial leaves out the documents in which a field is null or missing
 * @param declared whether the model asks for it outright
 */
public record WantedIndex(
        String name,
        BsonDocument key,
        boolean unique,
        @Nullable BsonDocument partial,
        boolean declared) {
    /** The names of all of EOF's indexes start with this, and go on with their fields. */
    public static final String PREFIX = "eof_";

    public static WantedIndex plain(BsonDocument key) {
        return new WantedIndex(PREFIX + String.join("+", key.keySet()), key, false, null, false);
    }

    /**
     * What a collection takes for it. A unique index must start with the shard key, and a time series takes none. Where
     * there can be none, a plain index serves the look for duplicates that writes then make.
     */
    public WantedIndex allowedIn(CollectionInfo collection) {
        List<String> shardKey = collection.shardKey().fields();
        if (!unique) {
            return this;
        }
        if (collection.kind() == CollectionInfo.Kind.TIME_SERIES
                || !key.keySet().containsAll(shardKey)) {
            return plain(key);
        }
        BsonDocument led = new BsonDocument();
        shardKey.forEach(field -> led.put(field, new BsonInt32(1)));
        led.putAll(key);
        return new WantedIndex(name, led, true, partial, false);
    }

    /** Whether an index, as the server lists it, does this one's work. */
    public boolean isServedBy(BsonDocument existing) {
        if (name.equals(existing.getString("name").getValue())) {
            return true;
        }
        if (existing.containsKey("partialFilterExpression") || existing.containsKey("collation")) {
            return false;
        }
        return unique
                ? CollectionInfo.isUnique(existing)
                        && CollectionInfo.fieldsOf(existing).equals(List.copyOf(key.keySet()))
                : begins(existing.getDocument("key"));
    }

    /** An index can be read backwards. One that has no direction, such as a hashed one, serves only its own fields. */
    private boolean begins(BsonDocument other) {
        List<String> fields = List.copyOf(key.keySet());
        if (Collections.indexOfSubList(List.copyOf(other.keySet()), fields) != 0) {
            return false;
        }
        if (!fields.stream().allMatch(other::isNumber)) {
            return other.size() == fields.size();
        }
        return fields.stream()
                        .map(field -> descends(key, field) == descends(other, field))
                        .distinct()
                        .count()
                == 1;
    }

    private static boolean descends(BsonDocument key, String field) {
        return key.getNumber(field).doubleValue() < 0;
    }

    /** The index as the server would list it. */
    public BsonDocument specification() {
        BsonDocument index = new BsonDocument("key", key).append("name", new BsonString(name));
        if (unique) {
            index.put("unique", BsonBoolean.TRUE);
        }
        if (partial != null) {
            index.put("partialFilterExpression", partial);
        }
        return index;
    }
}
