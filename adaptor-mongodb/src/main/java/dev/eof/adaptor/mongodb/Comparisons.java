package dev.eof.adaptor.mongodb;

import dev.eof.api.Qualifier.Operator;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonObjectId;
import org.bson.BsonRegularExpression;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * Tests of one stored value, such as <code>{$gt: 5}</code>, that agree with what {@link Decoder} reads. Since a value
 * has several forms, each method gives alternatives: the comparison holds if any of them does.
 */
final class Comparisons {
    private static final BsonDouble NAN = new BsonDouble(Double.NaN);
    private static final BsonRegularExpression UPPER_CASE = new BsonRegularExpression("[A-F]");
    private static final MathContext DIGITS_BELOW = new MathContext(34, RoundingMode.FLOOR);
    private static final int OBJECT_ID_BITS = 96;

    private Comparisons() {}

    static List<BsonDocument> equalToAny(Attribute attribute, Collection<?> values) {
        ValueType type = attribute.type();
        BsonArray forms = new BsonArray();
        BsonArray decimals = new BsonArray();
        BsonArray doubles = new BsonArray();
        for (Object value : values) {
            BsonValue usual = held(type, value);
            BsonArray target = forms;
            if (type == ValueType.DECIMAL && !isAlsoDouble((BigDecimal) value)) {
                target = decimals;
                if (compareAsRead((BigDecimal) value) == 0) {
                    doubles.add(new BsonDouble(((BigDecimal) value).doubleValue()));
                }
            }
            if (usual != null) {
                target.add(usual);
            }
            forms.addAll(otherForms(type, value));
        }
        List<BsonDocument> tests = new ArrayList<>();
        if (!forms.isEmpty()) {
            tests.add(among(forms));
        }
        if (!decimals.isEmpty()) {
            tests.add(among(decimals).append("$not", ofType("double")));
        }
        if (!doubles.isEmpty()) {
            tests.add(among(doubles).append("$type", new BsonString("double")));
        }
        return tests;
    }

    /** Whether a unique index could hold this value twice, in different forms. */
    static boolean hasSeveralForms(ValueType type, Object value) {
        return type == ValueType.DECIMAL
                ? !isAlsoDouble((BigDecimal) value)
                : !otherForms(type, value).isEmpty();
    }

    private static List<BsonValue> otherForms(ValueType type, Object value) {
        return switch (type) {
            case STRING ->
                Decoder.isObjectId((String) value) ? List.of(Encoder.scalar(ValueType.OBJECT_ID, value)) : List.of();
            case OBJECT_ID -> List.of(new BsonString((String) value));
            case UUID -> List.of(new BsonString(value.toString()), upperCase(value));
            default -> List.of();
        };
    }

    static List<BsonDocument> compare(Attribute attribute, Operator operator, Object value) {
        if (operator == Operator.EQUAL) {
            return equalToAny(attribute, List.of(value));
        }
        ValueType type = attribute.type();
        return switch (type) {
            case STRING, OBJECT_ID ->
                List.of(bound(operator, ValueType.STRING, value), objectIds(operator, (String) value));
            case INT, LONG -> List.of(number(operator, type, value));
            case DECIMAL -> decimals(operator, (BigDecimal) value);
            case DOUBLE -> doubles(operator, (Double) value);
            case DATE, DATETIME, INSTANT -> List.of(dates(operator, Encoder.instant(value)));
            case BOOLEAN, TIME -> List.of(bound(operator, type, value));
            case UUID ->
                List.of(
                        bound(operator, type, value),
                        test(operator, new BsonString(value.toString())).append("$not", UPPER_CASE),
                        test(operator, upperCase(value)).append("$regex", new BsonString(UPPER_CASE.getPattern())));
            // The server orders bytes by their length first.
            case BYTES, LIST, EMBEDDED -> throw new Inexact();
        };
    }

    /**
     * Tests for the forms of a type that the server sorts apart from each other, the one that we write first. Empty if
     * it sorts all values of the type rightly.
     */
    static List<BsonDocument> sortedApart(ValueType type) {
        return switch (type) {
            case STRING -> List.of(ofType("string"), ofType("objectId"));
            case OBJECT_ID -> List.of(ofType("objectId"), ofType("string"));
            case DECIMAL -> List.of(ofType("number").append("$not", ofType("double")), ofType("double"));
            case DOUBLE -> List.of(everyNumber(), new BsonDocument("$eq", NAN));
            case UUID ->
                List.of(
                        ofType("binData"),
                        ofType("string").append("$not", UPPER_CASE),
                        ofType("string").append("$regex", new BsonString(UPPER_CASE.getPattern())));
            default -> List.of();
        };
    }

    /** ObjectIds sort as their digits do, so the greatest whose digits are not above the text divides them. */
    private static BsonDocument objectIds(Operator operator, String text) {
        BigInteger floor = BigInteger.ZERO;
        for (int bit = OBJECT_ID_BITS - 1; bit >= 0; bit--) {
            floor = Values.compare(digits(floor.setBit(bit)), text) <= 0 ? floor.setBit(bit) : floor;
        }
        return near(operator, new BsonObjectId(new ObjectId(digits(floor))), Values.compare(digits(floor), text));
    }

    private static String digits(BigInteger id) {
        return id.setBit(OBJECT_ID_BITS).toString(16).substring(1);
    }

    private static BsonDocument number(Operator operator, ValueType type, Object value) {
        BigDecimal exact = (BigDecimal) ValueType.DECIMAL.convert(value);
        BigDecimal floor = exact.round(DIGITS_BELOW);
        return near(operator, required(type, floor), floor.compareTo(exact));
    }

    private static List<BsonDocument> decimals(Operator operator, BigDecimal value) {
        BsonDocument exact = number(operator, ValueType.DECIMAL, value);
        if (isAlsoDouble(value)) {
            return List.of(exact);
        }
        return List.of(
                exact.append("$not", ofType("double")),
                near(operator, new BsonDouble(value.doubleValue()), compareAsRead(value))
                        .append("$type", new BsonString("double")));
    }

    /** How the double nearest to a decimal compares with it once it has been read. */
    private static int compareAsRead(BigDecimal value) {
        double nearest = value.doubleValue();
        return Double.isInfinite(nearest)
                ? value.signum()
                : BigDecimal.valueOf(nearest).compareTo(value);
    }

    private static boolean isAlsoDouble(BigDecimal value) {
        return compareAsRead(value) == 0 && new BigDecimal(value.doubleValue()).compareTo(value) == 0;
    }

    /** NaN is above every number here, and outside every range on the server. */
    private static List<BsonDocument> doubles(Operator operator, double value) {
        List<BsonDocument> tests = new ArrayList<>();
        if (!Double.isNaN(value)) {
            tests.add(test(operator, new BsonDouble(value)));
        } else if (operator.test(0.0, value)) {
            tests.add(everyNumber());
        }
        if (operator.test(Double.NaN, value)) {
            tests.add(new BsonDocument("$eq", NAN));
        }
        return tests;
    }

    private static BsonDocument dates(Operator operator, Instant value) {
        Instant floor = value.truncatedTo(ChronoUnit.MILLIS);
        return near(operator, required(ValueType.INSTANT, floor), floor.compareTo(value));
    }

    /** A range whose limit the store cannot hold, by a neighbour that is below it, at it or above it as {@code side} says. */
    private static BsonDocument near(Operator operator, BsonValue neighbour, int side) {
        boolean included = operator.test(side, 0);
        boolean upwards = operator.test(1, 0);
        return new BsonDocument((upwards ? "$gt" : "$lt") + (included ? "e" : ""), neighbour);
    }

    private static BsonDocument bound(Operator operator, ValueType type, Object value) {
        return test(operator, required(type, value));
    }

    static BsonDocument test(Operator operator, BsonValue operand) {
        return operator == Operator.EQUAL ? new BsonDocument("$eq", operand) : near(operator, operand, 0);
    }

    static BsonDocument ofType(String alias) {
        return new BsonDocument("$type", new BsonString(alias));
    }

    private static BsonDocument everyNumber() {
        return new BsonDocument("$gte", new BsonDouble(Double.NEGATIVE_INFINITY));
    }

    private static BsonDocument among(BsonArray values) {
        return values.size() == 1 ? new BsonDocument("$eq", values.get(0)) : new BsonDocument("$in", values);
    }

    private static BsonString upperCase(Object uuid) {
        return new BsonString(uuid.toString().toUpperCase(Locale.ROOT));
    }

    private static BsonValue required(ValueType type, Object value) {
        BsonValue form = held(type, value);
        if (form == null) {
            throw new Inexact();
        }
        return form;
    }

    /** Null for a value that BSON cannot hold, and that therefore no document has. */
    private static @Nullable BsonValue held(ValueType type, Object value) {
        try {
            return Encoder.scalar(type, value);
        } catch (IllegalArgumentException e) {
            return null;
        }
    }
}
