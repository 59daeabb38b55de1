package dev.eof.adaptor.mongodb.codec;

import dev.eof.access.support.Surrogates;
import dev.eof.api.value.UnmappedValue;
import dev.eof.api.value.ValueType;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Converts the values of the type {@code any}. Unlike the {@link PlainValues} of raw rows, they go back as they came. */
final class AnyValues {
    private AnyValues() {}

    static @Nullable Object toJava(BsonValue value) {
        if (value instanceof BsonArray items) {
            return items.stream().map(AnyValues::toJava).toList();
        }
        if (value instanceof BsonDocument document) {
            Map<String, @Nullable Object> fields = new LinkedHashMap<>();
            document.forEach((name, field) -> fields.put(name, toJava(field)));
            return Collections.unmodifiableMap(fields);
        }
        ValueType type = BsonForms.typeOf(value);
        boolean hasJavaClass = value.isNull()
                || (type != null
                        && type != ValueType.OBJECT_ID
                        && (type != ValueType.DECIMAL || ExactBson.numberOrNull(value) != null));
        return hasJavaClass ? PlainValues.toJava(value) : Unmapped.wrap(value);
    }

    /** Throws IllegalArgumentException, with the reason, for what BSON cannot hold exactly. */
    static BsonValue toBson(@Nullable Object value) {
        if (value instanceof List<?> items) {
            return new BsonArray(items.stream().map(AnyValues::toBson).toList());
        }
        if (value instanceof Map<?, ?> fields) {
            BsonDocument document = new BsonDocument();
            fields.forEach((name, field) -> document.put(fieldName(String.valueOf(name)), toBson(field)));
            return document;
        }
        return value instanceof UnmappedValue unmapped ? Unmapped.unwrap(unmapped) : PlainValues.toBson(value);
    }

    private static String fieldName(String name) {
        if (name.indexOf('\0') >= 0 || Surrogates.hasHalfPair(name)) {
            throw new IllegalArgumentException("the name of a field has U+0000 or half of a surrogate pair. Mend it");
        }
        return name;
    }
}
