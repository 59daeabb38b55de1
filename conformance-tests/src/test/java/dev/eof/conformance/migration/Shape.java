package dev.eof.conformance.migration;

import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;

/** A type with its sizes, and a plain account of which values it keeps, which shares no code with the product's. */
enum Shape {
    SHORT_TEXT(ValueType.STRING, "'width': 4", "7|-12|0|a|😀😀😀😀|it's"),
    TEXT(ValueType.STRING, "'width': 40", "7|-12|100|7th|1.50|2024-02-29|a \"b\", c;|\\ $x ?"),
    LONG_TEXT(ValueType.STRING, "'width': 300", "2024-02-29|1999-12-31|2000-01-01|line\nbreak|" + "é".repeat(300)),
    INT(ValueType.INT, "", "0|1|1|-12|2147483647"),
    LONG(ValueType.LONG, "", "0|7|-12|2147483648|9007199254740993"),
    MONEY(ValueType.DECIMAL, "'precision': 8, 'scale': 2", "0|7|-12|0.25|999999.99"),
    FINE(ValueType.DECIMAL, "'precision': 24, 'scale': 4", "7|-12|100|0.5|0.0001|9007199254740993.0001"),
    DOUBLE(ValueType.DOUBLE, "", "7|-12|0.25|0.1|0.00001"),
    BOOLEAN(ValueType.BOOLEAN, "", "true|false|true"),
    DATE(ValueType.DATE, "", "2024-02-29|1969-12-31|2000-01-01"),
    DATETIME(
            ValueType.DATETIME,
            "'precision': 3",
            "2024-02-29T00:00|1969-12-31T00:00|2000-01-01T00:00|2024-03-31T02:30:00.5"),
    INSTANT(ValueType.INSTANT, "'precision': 3", "2024-02-29T00:00Z|2024-03-31T02:30:00.5Z|1969-12-31T23:59:59.999Z");

    /** What a change of type does to a value. */
    enum Fate {
        KEPT,
        LOST,
        /** It has the same meaning in another spelling, which a store without types may or may not read. */
        EITHER
    }

    final ValueType type;

    /** The first three are tame, so that many changes succeed. */
    final List<Object> values;

    private final String sizes;

    Shape(ValueType type, String sizes, String values) {
        this.type = type;
        this.sizes = sizes;
        this.values = Arrays.stream(values.split("\\|")).map(type::parse).toList();
    }

    String json() {
        return ("'type': '" + type + "'" + (sizes.isEmpty() ? "" : ", " + sizes)).replace('\'', '"');
    }

    /** The shapes that an attribute of this one may be given. */
    List<Shape> successors() {
        return switch (this) {
            case SHORT_TEXT, TEXT, LONG_TEXT -> List.of(SHORT_TEXT, TEXT, LONG_TEXT, INT, LONG, MONEY, DATE);
            case INT -> List.of(TEXT, LONG, MONEY, FINE, DOUBLE, BOOLEAN);
            case LONG, MONEY, FINE -> List.of(TEXT, INT, LONG, MONEY, FINE, DOUBLE);
            case DOUBLE -> List.of(INT, MONEY, FINE);
            case BOOLEAN -> List.of(INT);
            case DATE -> List.of(TEXT, DATETIME, INSTANT);
            case DATETIME, INSTANT -> List.of(DATE, DATETIME, INSTANT);
        };
    }

    Fate fateOf(Object value) {
        if (type == ValueType.STRING) {
            int width = this == SHORT_TEXT ? 4 : this == TEXT ? 40 : 300;
            return value instanceof String text && text.codePointCount(0, text.length()) > width
                    ? Fate.LOST
                    : Fate.KEPT;
        }
        Object meaning = meaningOf(value);
        if (meaning instanceof BigDecimal number && (type.isNumber() || this == BOOLEAN)) {
            boolean respelled = value instanceof String text && text.contains(".") && type != ValueType.DECIMAL;
            return !holds(number.stripTrailingZeros()) ? Fate.LOST : respelled ? Fate.EITHER : Fate.KEPT;
        }
        if (meaning instanceof Instant instant && (this == DATE || type.hasTime())) {
            boolean respelled = value instanceof String text && text.length() > "2000-01-01".length();
            return this == DATE && instant.toEpochMilli() % 86_400_000 != 0
                    ? Fate.LOST
                    : respelled ? Fate.EITHER : Fate.KEPT;
        }
        return Fate.LOST;
    }

    private boolean holds(BigDecimal number) {
        int wholeDigits = number.precision() - number.scale();
        return switch (this) {
            case INT -> number.scale() <= 0 && number.toBigInteger().bitLength() < Integer.SIZE;
            case LONG -> number.scale() <= 0 && number.toBigInteger().bitLength() < Long.SIZE;
            case MONEY -> number.scale() <= 2 && wholeDigits <= 6;
            case FINE -> number.scale() <= 4 && wholeDigits <= 20;
            case DOUBLE -> BigDecimal.valueOf(number.doubleValue()).compareTo(number) == 0;
            default -> number.signum() == 0 || number.equals(BigDecimal.ONE);
        };
    }

    /** Whether a value that was read is the earlier one in this shape. Text that stays text must stay letter for letter. */
    boolean isSame(Object before, Object after) {
        if (before == null || after == null || (before instanceof String && type == ValueType.STRING)) {
            return Values.equal(before, after);
        }
        Object was = meaningOf(before);
        Object is = meaningOf(after);
        return type.javaClass().isInstance(after) && Values.equal(was, is);
    }

    /** A number, a moment, or else the value itself. */
    static Object meaningOf(Object value) {
        if (value instanceof Number || (value instanceof String text && text.matches("-?(0|[1-9]\\d*)(\\.\\d+)?"))) {
            return new BigDecimal(value.toString()).stripTrailingZeros();
        }
        if (value instanceof Boolean truth) {
            return truth ? BigDecimal.ONE : BigDecimal.ZERO;
        }
        if (value instanceof String text && text.matches("\\d{4}-\\d\\d-\\d\\d([T ].*)?")) {
            return ValueType.INSTANT.parse(text);
        }
        Object time = value instanceof LocalDate date ? date.atStartOfDay() : value;
        return time instanceof LocalDateTime local ? local.toInstant(ZoneOffset.UTC) : time;
    }
}
