package dev.eof.control.plan;

import dev.eof.api.Qualifier.Operator;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Condition;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns one comparison of a scalar attribute with literals into a condition. */
final class Comparisons {
    private Comparisons() {}

    /** Makes the condition, or throws {@link IllegalArgumentException} if a literal or the operator does not suit the attribute. */
    static Condition of(Attribute attribute, Operator operator, @Nullable Object operand) {
        if (operator == Operator.NOT_EQUAL) {
            return of(attribute, Operator.EQUAL, operand).not();
        }
        if (operand == null) {
            return operator == Operator.EQUAL ? new Condition.IsNull(attribute) : Condition.never();
        }
        if (attribute.type() == ValueType.ANY) {
            throw new IllegalArgumentException("a value of the type any compares only with nil");
        }
        if (!attribute.type().isScalar()) {
            throw new IllegalArgumentException("an embedded object compares only with nil; name one of its fields");
        }
        return switch (operator) {
            case IN ->
                TableConditions.in(
                        List.of(attribute),
                        ((List<?>) operand)
                                .stream()
                                        .filter(Objects::nonNull)
                                        .flatMap(item -> attribute.spellingsOf(attribute.literal(item)).stream())
                                        .map(Tuple::of)
                                        .toList());
            case BETWEEN ->
                Condition.and(List.of(
                        of(attribute, Operator.GREATER_OR_EQUAL, ((List<?>) operand).get(0)),
                        of(attribute, Operator.LESS_OR_EQUAL, ((List<?>) operand).get(1))));
            case LIKE, CASE_INSENSITIVE_LIKE -> {
                requireText(attribute);
                yield new Condition.Like(
                        attribute, LikePattern.of((String) attribute.literal(operand), operator != Operator.LIKE));
            }
            default -> {
                Object literal = attribute.literal(operand);
                yield operator == Operator.EQUAL
                                && attribute.spellingsOf(literal).size() > 1
                        ? of(attribute, Operator.IN, List.of(operand))
                        : ordered(attribute, operator, literal);
            }
        };
    }

    /** Checks that two attributes can be compared with each other. */
    static void requireComparable(Attribute left, Operator operator, Attribute right) {
        ValueType a = (left.type() == ValueType.LIST ? left.element() : left).type();
        ValueType b = (right.type() == ValueType.LIST ? right.element() : right).type();
        if (!a.isScalar() || !(a.javaClass() == b.javaClass() || (a.isNumber() && b.isNumber()))) {
            throw new IllegalArgumentException("the types " + a + " and " + b + " cannot be compared");
        }
        if (isPattern(operator)) {
            requireText(left.type() == ValueType.LIST ? left.element() : left);
        }
    }

    static boolean isPattern(Operator operator) {
        return operator == Operator.LIKE || operator == Operator.CASE_INSENSITIVE_LIKE;
    }

    /** Compares two columns of one row. Two nulls count as equal, as they do in memory. */
    static Condition columns(Attribute left, Operator operator, Attribute right) {
        if (operator == Operator.NOT_EQUAL) {
            return columns(left, Operator.EQUAL, right).not();
        }
        Condition compared = new Condition.CompareColumns(left, operator, right);
        Condition bothNull = Condition.and(List.of(new Condition.IsNull(left), new Condition.IsNull(right)));
        return operator == Operator.EQUAL ? Condition.or(List.of(compared, bothNull)) : compared;
    }

    private static void requireText(Attribute attribute) {
        if (attribute.type() != ValueType.STRING) {
            throw new IllegalArgumentException("patterns are for text, and this is of the type " + attribute.type());
        }
    }

    /**
     * Compares by equality or order. If the attribute holds whole numbers, a literal that is a fraction or out of range
     * is replaced without changing the meaning: {@code n < 2.5} becomes {@code n < 3}.
     */
    private static Condition ordered(Attribute attribute, Operator operator, Object literal) {
        if (!(literal instanceof BigDecimal number) || attribute.type() == ValueType.DECIMAL) {
            return new Condition.Compare(attribute, operator, literal);
        }
        boolean below = operator == Operator.LESS || operator == Operator.LESS_OR_EQUAL;
        boolean up = operator == Operator.LESS || operator == Operator.GREATER_OR_EQUAL;
        BigDecimal whole = number.setScale(0, up ? RoundingMode.CEILING : RoundingMode.FLOOR);
        if (operator == Operator.EQUAL && whole.compareTo(number) != 0) {
            return Condition.never();
        }
        if (whole.unscaledValue().bitLength() < (attribute.type() == ValueType.INT ? Integer.SIZE : Long.SIZE)) {
            return new Condition.Compare(attribute, operator, attribute.type().convert(whole));
        }
        return operator != Operator.EQUAL && below == (whole.signum() > 0)
                ? new Condition.IsNull(attribute).not()
                : Condition.never();
    }
}
