package dev.eof.adaptor.mongodb.filter;

import dev.eof.adaptor.mongodb.codec.AttributeForms;
import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.adaptor.mongodb.codec.ExactBson;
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
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonObjectId;
import org.bson.BsonRegularExpression;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.ObjectId;

/**
 * Makes the tests of one stored value, such as <code>{$gt: 5}</code>. A value may be stored in any of its {@link
 * BsonForms}, so each method gives alternatives: the comparison holds if any of them does.
 */
public final class ValueFilters {
    private static final BsonDouble NAN = new BsonDouble(Double.NaN);
    private static final BsonRegularExpression UPPER_CASE = new BsonRegularExpression("[A-F]");
    private static final MathContext DIGITS_BELOW = new MathContext(34, RoundingMode.FLOOR);
    private static final int OBJECT_ID_BITS = 96;

    private ValueFilters() {}

    public static List<BsonDocument> equalToAny(Attribute attribute, Collection<?> values) {
        BsonArray forms = new BsonArray();
        List<BigDecimal> numbers = new ArrayList<>();
        for (Object value : values) {
            if (attribute.type() == ValueType.DECIMAL) {
                numbers.add((BigDecimal) value);
            } else {
                ifHeld(() -> AttributeForms.usual(attribute, value)).ifPresent(forms::add);
                forms.addAll(AttributeForms.others(attribute, value));
                AttributeForms.numberReadAs(attribute, value).ifPresent(numbers::add);
            }
        }
        BsonArray decimals = new BsonArray();
        BsonArray doubles = new BsonArray();
        for (BigDecimal number : numbers) {
            boolean isAlsoDouble = BsonForms.isAlsoDouble(number);
            ifHeld(() -> BsonForms.usual(ValueType.DECIMAL, number)).ifPresent((isAlsoDouble ? forms : decimals)::add);
            if (!isAlsoDouble && BsonForms.compareNearestDouble(number) == 0) {
                doubles.add(new BsonDouble(number.doubleValue()));
            }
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

    static List<BsonDocument> compare(Attribute attribute, Operator operator, Object value) {
        if (operator == Operator.EQUAL) {
            return equalToAny(attribute, List.of(value));
        }
        if (AttributeForms.hidesOrder(attribute)) {
            throw new Untranslatable();
        }
        ValueType type = attribute.type();
        return switch (type) {
            case STRING, OBJECT_ID ->
                List.of(bound(operator, ValueType.STRING, value), objectIds(operator, (String) value));
            case INT, LONG -> List.of(number(operator, type, value));
            case DECIMAL -> decimals(operator, (BigDecimal) value);
            case DOUBLE -> doubles(operator, (Double) value);
            case DATE, DATETIME, INSTANT -> List.of(dates(operator, ExactBson.instant(value)));
            case BOOLEAN, TIME -> List.of(bound(operator, type, value));
            case UUID ->
                List.of(
                        bound(operator, type, value),
                        test(operator, new BsonString(value.toString())).append("$not", UPPER_CASE),
                        test(operator, BsonForms.upperCase((UUID) value))
                                .append("$regex", new BsonString(UPPER_CASE.getPattern())));
            // The server orders bytes by their length first.
            case BYTES, LIST, EMBEDDED, ANY -> throw new Untranslatable();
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
        return near(operator, usualOrDisclaim(type, floor), floor.compareTo(exact));
    }

    private static List<BsonDocument> decimals(Operator operator, BigDecimal value) {
        BsonDocument exact = number(operator, ValueType.DECIMAL, value);
        if (BsonForms.isAlsoDouble(value)) {
            return List.of(exact);
        }
        return List.of(
                exact.append("$not", ofType("double")),
                near(operator, new BsonDouble(value.doubleValue()), BsonForms.compareNearestDouble(value))
                        .append("$type", new BsonString("double")));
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
        return near(operator, usualOrDisclaim(ValueType.INSTANT, floor), floor.compareTo(value));
    }

    /**
     * Tests against a limit that BSON cannot hold, by way of a neighbour that it can. The sign of {@code side} says whether
     * the neighbour is below the limit, at it or above it.
     */
    private static BsonDocument near(Operator operator, BsonValue neighbour, int side) {
        boolean included = operator.test(side, 0);
        boolean upwards = operator.test(1, 0);
        return new BsonDocument((upwards ? "$gt" : "$lt") + (included ? "e" : ""), neighbour);
    }

    private static BsonDocument bound(Operator operator, ValueType type, Object value) {
        return test(operator, usualOrDisclaim(type, value));
    }

    static BsonDocument test(Operator operator, BsonValue operand) {
        return operator == Operator.EQUAL ? new BsonDocument("$eq", operand) : near(operator, operand, 0);
    }

    public static BsonDocument ofType(String alias) {
        return new BsonDocument("$type", new BsonString(alias));
    }

    private static BsonDocument everyNumber() {
        return new BsonDocument("$gte", new BsonDouble(Double.NEGATIVE_INFINITY));
    }

    private static BsonDocument among(BsonArray values) {
        return values.size() == 1 ? new BsonDocument("$eq", values.get(0)) : new BsonDocument("$in", values);
    }

    private static BsonValue usualOrDisclaim(ValueType type, Object value) {
        return ifHeld(() -> BsonForms.usual(type, value)).orElseThrow(Untranslatable::new);
    }

    /** Returns a value's form, or nothing for a value that BSON cannot hold and that therefore no document has. */
    private static Optional<BsonValue> ifHeld(Supplier<BsonValue> form) {
        try {
            return Optional.of(form.get());
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }
}
