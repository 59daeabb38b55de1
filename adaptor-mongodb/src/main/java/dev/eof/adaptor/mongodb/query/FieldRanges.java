package dev.eof.adaptor.mongodb.query;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.mongodb.codec.RowCodec;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * The lowest and highest value of some fields in each group of a pipeline. The server orders values by their kind first,
 * so if these two are of one kind, all are.
 */
final class FieldRanges {
    private record Field(String path, Attribute attribute) {}

    private final BsonDocument group;
    private final Doubts doubts;
    private final List<Field> fields = new ArrayList<>();

    /** It adds its accumulators to a {@code $group} stage. */
    FieldRanges(BsonDocument group, Doubts doubts) {
        this.doubts = doubts;
        this.group = group;
    }

    /** A field that is calculated with must also hold no double for a decimal, since that stands for the number that it prints as. */
    void watch(String path, Attribute attribute, boolean isCalculated) {
        int at = placeOf(path, attribute);
        BsonString value = new BsonString("$" + path);
        group.put("low" + at, new BsonDocument("$min", value));
        group.put("high" + at, new BsonDocument("$max", value));
        if (isCalculated && attribute.type() == ValueType.DECIMAL) {
            watchForDoubles(value);
        }
    }

    /**
     * Watches just the size of a decimal that goes into a sum, since the server is slow to compare decimals. The pipeline
     * then fails at what is no number, and the sum shows a NaN.
     */
    void watchSize(String path, Attribute attribute) {
        int at = placeOf(path, attribute);
        BsonString value = new BsonString("$" + path);
        group.put("size" + at, new BsonDocument("$max", new BsonDocument("$abs", value)));
        watchForDoubles(value);
    }

    void watchForDoubles(BsonString value) {
        BsonArray types = new BsonArray(List.of(new BsonDocument("$type", value), new BsonString("double")));
        doubts.add(new BsonDocument("$eq", types));
    }

    private int placeOf(String path, Attribute attribute) {
        Field field = new Field(path, attribute);
        if (!fields.contains(field)) {
            fields.add(field);
        }
        return fields.indexOf(field);
    }

    /** Throws {@link IllegalArgumentException} unless each field holds values of its attribute, all of one kind. */
    void check(BsonDocument result) {
        for (int at = 0; at < fields.size(); at++) {
            Attribute attribute = fields.get(at).attribute;
            BsonValue low = end(result, "low", at);
            BsonValue high = end(result, "high", at);
            if (RowCodec.valueOf(attribute, low) instanceof Double lowest && lowest.isNaN()) {
                throw new IllegalArgumentException(attribute + " holds NaN, which the server sorts first and not last");
            }
            RowCodec.valueOf(attribute, high);
            if (!attribute.type().isNumber() && low.getBsonType() != high.getBsonType()) {
                throw new IllegalArgumentException(attribute + " is stored in several forms");
            }
        }
    }

    /** The largest size of a watched number in a group, or null if the group has none. */
    @Nullable
    BigDecimal largest(String path, Attribute attribute, BsonDocument result) {
        int at = fields.indexOf(new Field(path, attribute));
        Object low = RowCodec.valueOf(attribute, end(result, "low", at));
        Object high = RowCodec.valueOf(attribute, end(result, "high", at));
        return low == null || high == null ? null : size(low).max(size(high));
    }

    private static BsonValue end(BsonDocument result, String end, int at) {
        BsonValue value = result.get(end + at);
        return value != null ? value : requireNonNull(result.get("size" + at));
    }

    private static BigDecimal size(Object number) {
        return ((BigDecimal) ValueType.DECIMAL.convert(number)).abs();
    }
}
