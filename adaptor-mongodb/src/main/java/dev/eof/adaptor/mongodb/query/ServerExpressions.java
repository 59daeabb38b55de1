package dev.eof.adaptor.mongodb.query;

import dev.eof.access.support.Decimals;
import dev.eof.adaptor.mongodb.codec.AttributeForms;
import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.codec.RowCodec;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Expression.Arithmetic;
import dev.eof.api.model.Table;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonDateTime;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Writes expressions for a pipeline, and reads their values. Writing gives null where the server cannot be asked, and reading
 * throws {@link IllegalArgumentException} where its answer may not be exact.
 */
final class ServerExpressions {
    /** The server rounds a decimal to 34 digits. */
    private static final int DECIMAL_DIGITS = 33;

    /** Whole numbers become doubles if they overflow, or if one is stored so, and are then exact up to here. */
    private static final BigDecimal LARGEST_IN_DOUBLE = BigDecimal.valueOf(1L << 53);

    /** A product of so many digits leaves room for the sum of a trillion. */
    private static final int SHORT_PRODUCT_DIGITS = 21;

    private static final int INT_DIGITS = 10;

    private record Field(String path, Attribute attribute) {}

    /** What a pipeline does with a value. */
    enum Use {
        COMPARED,
        CALCULATED,
        SUMMED,
        /** It is a factor of a sum that {@link #isShortProduct} allows. */
        SUMMED_UNWATCHED
    }

    private final Table table;
    private final boolean mayFail;
    private final FieldRanges ranges;

    /** @param mayFail whether a field that holds no number may end the pipeline, which spares tests of each value */
    ServerExpressions(Table table, FieldRanges ranges, boolean mayFail) {
        this.mayFail = mayFail;
        this.table = table;
        this.ranges = ranges;
    }

    /** A field that has several forms needs no care here, since the groups of each are merged once they are read. */
    @Nullable
    BsonValue asKey(Expression expression) {
        // Whatever is no time becomes a key of its own, and is found there. A date must also lack a time of day.
        if (expression instanceof Expression.Period period && period.time().type() != ValueType.DATE) {
            Field time = fieldOf(period.time());
            return time == null ? null : period(period.unit(), new BsonString("$" + time.path));
        }
        Field field = fieldOf(expression);
        return field != null ? new BsonString("$" + field.path) : asOperand(expression, Use.COMPARED);
    }

    @Nullable
    BsonValue asOperand(Expression expression, Use use) {
        if (expression instanceof Expression.Constant constant) {
            boolean fits = !(constant.value() instanceof BigDecimal decimal) || decimal.precision() <= DECIMAL_DIGITS;
            return fits ? new BsonDocument("$literal", BsonForms.usual(constant.type(), constant.value())) : null;
        }
        if (expression instanceof Arithmetic arithmetic && arithmetic.type() != ValueType.DOUBLE) {
            return arithmetic(arithmetic, use == Use.COMPARED ? Use.CALCULATED : use);
        }
        if (expression instanceof Expression.Period period) {
            BsonValue time = asOperand(period.time(), Use.COMPARED);
            return time == null ? null : period(period.unit(), time);
        }
        Field field = fieldOf(expression);
        if (field == null || expression.type() == ValueType.UUID || expression.type() == ValueType.BYTES) {
            return null;
        }
        if (use == Use.SUMMED_UNWATCHED) {
            if (expression.type() == ValueType.DECIMAL) {
                ranges.watchForDoubles(new BsonString("$" + field.path));
            }
        } else if (mayFail && use == Use.SUMMED && expression.type() == ValueType.DECIMAL) {
            ranges.watchSize(field.path, field.attribute);
        } else {
            ranges.watch(field.path, field.attribute, use != Use.COMPARED);
        }
        return new BsonString("$" + field.path);
    }

    /**
     * Whether this is a decimal product whose declared digits cannot make the server round its sum. The sizes of its factors
     * then need no watching: what is no number ends the pipeline, and values beyond the model's show in the sum.
     */
    boolean isShortProduct(Expression expression) {
        return mayFail
                && expression instanceof Arithmetic
                && expression.type() == ValueType.DECIMAL
                && digitsOf(expression) <= SHORT_PRODUCT_DIGITS;
    }

    private double digitsOf(Expression factor) {
        if (factor instanceof Arithmetic product && product.operator() == Arithmetic.Operator.TIMES) {
            return digitsOf(product.left()) + digitsOf(product.right());
        }
        Field field = fieldOf(factor);
        if (field != null
                && factor.type() == ValueType.DECIMAL
                && field.attribute.precision().isPresent()) {
            return field.attribute.precision().orElseThrow();
        }
        return field != null && factor.type() == ValueType.INT ? INT_DIGITS : Double.POSITIVE_INFINITY;
    }

    private @Nullable BsonValue arithmetic(Arithmetic arithmetic, Use use) {
        BsonValue left = asOperand(arithmetic.left(), use);
        BsonValue right = asOperand(arithmetic.right(), use);
        String operator = switch (arithmetic.operator()) {
            case PLUS -> "$add";
            case MINUS -> "$subtract";
            case TIMES -> "$multiply";
        };
        return left == null || right == null ? null : new BsonDocument(operator, list(number(left), number(right)));
    }

    /** A field that holds something else shows in its range, where it may not end the pipeline. */
    private BsonValue number(BsonValue operand) {
        return operand.isString() && !mayFail ? onlyIf(new BsonDocument("$isNumber", operand), operand) : operand;
    }

    private static BsonValue period(Expression.Period.Unit unit, BsonValue time) {
        BsonDocument parts = new BsonDocument("year", new BsonDocument("$year", time));
        if (unit != Expression.Period.Unit.YEAR) {
            parts.put("month", new BsonDocument("$month", time));
        }
        if (unit == Expression.Period.Unit.DAY) {
            parts.put("day", new BsonDocument("$dayOfMonth", time));
        }
        // Only dates lie between two dates, and the server makes none outside these years.
        BsonValue isDate = new BsonDocument(
                "$and",
                list(
                        new BsonDocument("$gte", list(time, startOf(1))),
                        new BsonDocument("$lt", list(time, startOf(10_000)))));
        return new BsonDocument("$cond", list(isDate, new BsonDocument("$dateFromParts", parts), time));
    }

    private static BsonValue startOf(int year) {
        return new BsonDateTime(LocalDate.of(year, 1, 1)
                .atStartOfDay(ZoneOffset.UTC)
                .toInstant()
                .toEpochMilli());
    }

    private static BsonValue onlyIf(BsonValue test, BsonValue value) {
        return new BsonDocument("$cond", list(test, value, BsonNull.VALUE));
    }

    private static BsonArray list(BsonValue... values) {
        return new BsonArray(List.of(values));
    }

    /** The one plain field that an expression names, perhaps inside embedded objects. */
    private @Nullable Field fieldOf(Expression expression) {
        StringBuilder path = new StringBuilder();
        for (Expression rest = expression; rest.start() instanceof Attribute named; ) {
            Attribute attribute = path.isEmpty() ? new Expression.Column(named).in(table) : named;
            if (!FieldPaths.isAddressable(attribute) || AttributeForms.hidesOrder(attribute)) {
                return null;
            }
            path.append(path.isEmpty() ? "" : ".").append(FieldPaths.path(attribute));
            if (!(rest instanceof Expression.Through through)) {
                return attribute.type().isScalar() && path.indexOf("$") < 0
                        ? new Field(path.toString(), attribute)
                        : null;
            }
            rest = through.value();
        }
        return null;
    }

    /** Reads the value of an expression from the result for a group. */
    @Nullable
    Object read(Expression expression, @Nullable BsonValue value, BsonDocument result) {
        Field field = fieldOf(expression);
        if (field != null || value == null || value.isNull()) {
            return field == null ? null : RowCodec.valueOf(field.attribute, value);
        }
        if (expression instanceof Expression.Period period) {
            if (!value.isDateTime()) {
                throw new IllegalArgumentException("a field holds something else than a time");
            }
            Instant time = Instant.ofEpochMilli(value.asDateTime().getValue());
            return period.unit().start(LocalDate.ofInstant(time, ZoneOffset.UTC));
        }
        Object number = readSum(expression, value, result, 1);
        return number == null ? null : expression.type().convert(number);
    }

    /** Reads the sum of so many values of an expression. It is null if there was nothing to add. */
    @Nullable
    Object readSum(Expression expression, BsonValue value, BsonDocument result, long count) {
        if (!value.isNumber() && !value.isDecimal128()) {
            throw new IllegalArgumentException("a field holds something else than its attribute says");
        }
        BigDecimal largest = largest(expression, result);
        return largest == null ? null : exact(expression, value, largest.multiply(BigDecimal.valueOf(count)));
    }

    /** Reads the sum of a product that {@link #isShortProduct} allowed. */
    Object readShortSum(Expression expression, BsonValue value) {
        BigDecimal sum = numberOf(value);
        if (sum.stripTrailingZeros().scale() > expression.scale().orElse(Integer.MAX_VALUE)) {
            throw new IllegalArgumentException("a number has more decimal places than its attribute");
        }
        return exact(expression, value, sum.abs());
    }

    private static BigDecimal numberOf(BsonValue value) {
        return value.isDecimal128()
                ? new BigDecimal(value.asDecimal128().getValue().toString())
                : value.isDouble()
                        ? new BigDecimal(value.asDouble().getValue())
                        : BigDecimal.valueOf(value.asNumber().longValue());
    }

    /** Gives a number unless it may have been rounded on its way, which stayed within a bound. */
    private static BigDecimal exact(Expression expression, BsonValue value, BigDecimal bound) {
        BigDecimal number = numberOf(value);
        boolean mayBeRounded = value.isDecimal128()
                ? bound.precision() - bound.scale() + Math.max(0, number.scale()) > DECIMAL_DIGITS
                : value.isDouble() && number.scale() > 0;
        // A calculation with whole numbers may have passed through a double on its way to any kind of result.
        if (mayBeRounded
                || ((value.isDouble() || expression instanceof Arithmetic) && bound.compareTo(LARGEST_IN_DOUBLE) > 0)) {
            throw new IllegalArgumentException("a number has more digits than the server calculates with");
        }
        return Decimals.padded(number, expression.scale().orElse(Math.max(0, number.scale())));
    }

    /** A size that neither the expression nor any part of it exceeds in a group, or null if it is null throughout. */
    private @Nullable BigDecimal largest(Expression expression, BsonDocument result) {
        if (expression instanceof Arithmetic arithmetic) {
            BigDecimal left = largest(arithmetic.left(), result);
            BigDecimal right = largest(arithmetic.right(), result);
            if (left == null || right == null) {
                return null;
            }
            return arithmetic.operator() == Arithmetic.Operator.TIMES
                    ? left.max(BigDecimal.ONE).multiply(right.max(BigDecimal.ONE))
                    : left.add(right);
        }
        Field field = fieldOf(expression);
        return field != null
                ? ranges.largest(field.path, field.attribute, result)
                : ((BigDecimal) ValueType.DECIMAL.convert(((Expression.Constant) expression).value())).abs();
    }
}
