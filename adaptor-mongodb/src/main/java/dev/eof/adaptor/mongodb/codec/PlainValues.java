package dev.eof.adaptor.mongodb.codec;

import dev.eof.api.value.ValueType;
import java.time.Instant;
import java.time.temporal.Temporal;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.Decimal128;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** Converts between BSON and standard Java classes where no attribute says what a value is. */
public final class PlainValues {
    private PlainValues() {}

    public static Map<String, @Nullable Object> toMap(BsonDocument document) {
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        document.forEach((name, value) -> map.put(name, toJava(value)));
        return Collections.unmodifiableMap(map);
    }

    /** What Java has no class for becomes its extended JSON. */
    public static @Nullable Object toJava(BsonValue value) {
        return switch (value.getBsonType()) {
            case NULL, UNDEFINED -> null;
            case STRING -> value.asString().getValue();
            case INT32 -> Integer.valueOf(value.asInt32().getValue());
            case INT64 -> Long.valueOf(value.asInt64().getValue());
            case DOUBLE -> Double.valueOf(value.asDouble().getValue());
            case DECIMAL128 -> decimal(value.asDecimal128().getValue());
            case BOOLEAN -> Boolean.valueOf(value.asBoolean().getValue());
            case DATE_TIME -> Instant.ofEpochMilli(value.asDateTime().getValue());
            case OBJECT_ID -> value.asObjectId().getValue().toHexString();
            case BINARY ->
                BsonForms.isUuid(value.asBinary())
                        ? value.asBinary().asUuid()
                        : value.asBinary().getData();
            case REGULAR_EXPRESSION -> value.asRegularExpression().getPattern();
            case ARRAY -> value.asArray().stream().map(PlainValues::toJava).toList();
            case DOCUMENT -> toMap(value.asDocument());
            default -> Unmapped.wrap(value).json();
        };
    }

    private static Object decimal(Decimal128 number) {
        return number.isFinite() ? Decoder.toBigDecimal(number) : (Object) number.doubleValue();
    }

    /** Throws IllegalArgumentException, with the reason, for what is not plain data or cannot be held exactly. */
    public static BsonValue toBson(@Nullable Object value) {
        if (value == null) {
            return BsonNull.VALUE;
        }
        if (value instanceof Collection<?> items) {
            return new BsonArray(items.stream().map(PlainValues::toBson).toList());
        }
        if (value instanceof Map<?, ?> map) {
            BsonDocument document = new BsonDocument();
            map.forEach((name, field) -> document.put(String.valueOf(name), toBson(field)));
            return document;
        }
        if (value instanceof ObjectId id) {
            return new BsonObjectId(id);
        }
        if (value instanceof Enum<?> constant) {
            return new BsonString(constant.name());
        }
        ValueType type = ValueType.of(value);
        if (type == null) {
            type = value instanceof Number
                    ? ValueType.DECIMAL
                    : value instanceof Temporal ? ValueType.INSTANT : ValueType.STRING;
        }
        return BsonForms.usual(type, type.convert(value));
    }
}
