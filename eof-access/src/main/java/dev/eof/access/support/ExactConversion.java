package dev.eof.access.support;

import dev.eof.api.internal.ValueSizes;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;

/** Defines, for every store, when a value survives a change of its attribute's type, and what it becomes. */
public final class ExactConversion {
    private static final int NANO_DIGITS = 9;

    private ExactConversion() {}

    /**
     * A scalar as a stored value of an attribute, or of its elements if it is a list.
     *
     * @throws IllegalArgumentException saying what would be lost, without the value
     */
    public static Object of(Attribute attribute, Object value) {
        if (attribute.type() == ValueType.LIST) {
            return of(attribute.element(), value);
        }
        if (attribute.type() == ValueType.ANY) {
            return value;
        }
        Object converted = inType(attribute.type(), value);
        if (converted instanceof BigDecimal decimal && attribute.scale().isPresent()) {
            converted = Decimals.padded(decimal, attribute.scale().getAsInt());
        }
        String problem = ValueSizes.problem(converted, attribute.width(), attribute.precision(), attribute.scale());
        if (problem != null) {
            throw new IllegalArgumentException(problem);
        }
        int digits = attribute.precision().orElse(NANO_DIGITS);
        if (attribute.type().hasTime()
                && ((Temporal) converted).get(ChronoField.NANO_OF_SECOND) % (int) Math.pow(10, NANO_DIGITS - digits)
                        != 0) {
            throw new IllegalArgumentException("the time has more than " + digits + " digits of a second");
        }
        return converted;
    }

    /** An attribute's type with its sizes, such as {@code decimal(10, 2)}. */
    public static String typeOf(Attribute attribute) {
        if (attribute.type() == ValueType.LIST) {
            return "list of " + typeOf(attribute.element());
        }
        int size = attribute.width().orElse(attribute.precision().orElse(-1));
        String scale = attribute.scale().isPresent() ? ", " + attribute.scale().getAsInt() : "";
        return attribute.type() + (size < 0 ? "" : "(" + size + scale + ")");
    }

    private static Object inType(ValueType type, Object value) {
        if (value instanceof String text && type != ValueType.BYTES && type.isScalar()) {
            return type == ValueType.STRING ? text : parsed(type, text);
        }
        if (type.isScalar() && type.javaClass().isInstance(value) && type != ValueType.OBJECT_ID) {
            return value;
        }
        if (type == ValueType.STRING && !(value instanceof byte[])) {
            return ValueType.format(value);
        }
        if (type.isNumber() && value instanceof Boolean truth) {
            return type.convert(truth ? 1 : 0);
        }
        if (value instanceof Number number && (type.isNumber() || type == ValueType.BOOLEAN)) {
            return number(type, number);
        }
        return moment(type, value);
    }

    /** Only a value's own spelling converts, because {@code 007} would lose its zeros. */
    private static Object parsed(ValueType type, String text) {
        Object value = (type == ValueType.DOUBLE ? ValueType.DECIMAL : type).parse(text);
        String own = ValueType.format(value);
        if (!own.equals(text) && !(type.hasTime() && own.replace('T', ' ').equals(text))) {
            throw new IllegalArgumentException("the text would not be spelled the same as a value of the type " + type);
        }
        return type == ValueType.DOUBLE ? number(type, (Number) value) : value;
    }

    private static Object number(ValueType type, Number number) {
        Object exact = ValueType.DECIMAL.convert(number);
        if (type == ValueType.BOOLEAN) {
            if (!Values.equal(exact, 0) && !Values.equal(exact, 1)) {
                throw new IllegalArgumentException("only 0 and 1 become booleans");
            }
            return Values.equal(exact, 1);
        }
        Object converted = type.convert(exact);
        if (!Values.equal(ValueType.DECIMAL.convert(converted), exact)) {
            throw new IllegalArgumentException("a double cannot hold the number exactly");
        }
        return converted;
    }

    private static Object moment(ValueType type, Object value) {
        LocalDateTime time = value instanceof LocalDate date
                ? date.atStartOfDay()
                : value instanceof Instant instant
                        ? LocalDateTime.ofInstant(instant, ZoneOffset.UTC)
                        : value instanceof LocalDateTime local ? local : null;
        if (time != null && type == ValueType.DATETIME) {
            return time;
        }
        if (time != null && type == ValueType.INSTANT) {
            return time.toInstant(ZoneOffset.UTC);
        }
        if (time != null && type == ValueType.DATE) {
            if (!time.toLocalTime().equals(LocalTime.MIDNIGHT)) {
                throw new IllegalArgumentException("a date would lose the time of day");
            }
            return time.toLocalDate();
        }
        throw new IllegalArgumentException(
                "a value of the type " + ValueType.of(value) + " does not become one of " + type);
    }
}
