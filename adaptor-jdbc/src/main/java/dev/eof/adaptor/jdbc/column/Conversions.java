package dev.eof.adaptor.jdbc.column;

import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.UUID;

/** Converts a value between the type of an attribute and the type of its column, where the two differ. */
public final class Conversions {
    /** Every decimal of this many digits survives a round trip through a double. */
    public static final int DOUBLE_DIGITS = 15;

    private static final MathContext SAFE_DIGITS = new MathContext(DOUBLE_DIGITS);
    private static final int UUID_BYTES = 16;

    private Conversions() {}

    /** The type of an attribute's values in a row. Lists and embedded objects come as JSON text. */
    public static ValueType typeOf(Attribute attribute) {
        return attribute.type().isScalar() ? attribute.type() : ValueType.STRING;
    }

    /**
     * Converts a value to a type. Throws {@link IllegalArgumentException}, whose message omits the value, if the type
     * has no equal value.
     */
    public static Object convert(Object value, ValueType type) {
        if (type != ValueType.OBJECT_ID && type.javaClass().isInstance(value)) {
            return value;
        }
        if (type == ValueType.INT && value instanceof Long whole && whole == whole.intValue()) {
            return whole.intValue();
        }
        return type.convert(prepared(value, type));
    }

    /** Makes the conversions that only a column needs, and that {@link ValueType#convert} would refuse. */
    private static Object prepared(Object value, ValueType type) {
        if (value instanceof byte[] bytes) {
            return fromBytes(bytes, type);
        }
        if (type == ValueType.BYTES) {
            return value instanceof UUID id
                    ? ByteBuffer.allocate(UUID_BYTES)
                            .putLong(id.getMostSignificantBits())
                            .putLong(id.getLeastSignificantBits())
                            .array()
                    : ValueType.format(value).getBytes(StandardCharsets.UTF_8);
        }
        if (type == ValueType.STRING || (type == ValueType.BOOLEAN && value instanceof Number)) {
            return ValueType.format(type == ValueType.BOOLEAN ? ValueType.LONG.convert(value) : value);
        }
        if (value instanceof Boolean flag && type.isNumber()) {
            return flag ? 1 : 0;
        }
        if (value instanceof Double number && type == ValueType.DECIMAL && Double.isFinite(number)) {
            return shortest(number);
        }
        return type == ValueType.DATE || type == ValueType.DATETIME || type == ValueType.INSTANT
                ? onTimeline(value, type)
                : value;
    }

    private static Object fromBytes(byte[] bytes, ValueType type) {
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        if (type == ValueType.UUID && bytes.length == UUID_BYTES) {
            return new UUID(buffer.getLong(), buffer.getLong());
        }
        try {
            return StandardCharsets.UTF_8.newDecoder().decode(buffer).toString();
        } catch (CharacterCodingException e) {
            throw new IllegalArgumentException("expected text in UTF-8");
        }
    }

    /** A date stands for its midnight, and a time without a zone for that time in UTC. */
    private static Object onTimeline(Object value, ValueType type) {
        try {
            Object time = value instanceof String text ? ValueType.INSTANT.parse(text) : value;
            time = time instanceof Instant instant ? LocalDateTime.ofInstant(instant, ZoneOffset.UTC) : time;
            time = time instanceof LocalDate date ? date.atStartOfDay() : time;
            if (!(time instanceof LocalDateTime local)) {
                return value;
            }
            if (type == ValueType.INSTANT) {
                return local.toInstant(ZoneOffset.UTC);
            }
            return type == ValueType.DATE && local.toLocalTime().equals(LocalTime.MIDNIGHT)
                    ? local.toLocalDate()
                    : local;
        } catch (DateTimeException | IllegalArgumentException e) {
            return value; // The type's own conversion says what it expected.
        }
    }

    /** Before Java 19, {@code Double.toString} sometimes gives more digits than it needs. */
    private static BigDecimal shortest(double number) {
        BigDecimal decimal = BigDecimal.valueOf(number);
        BigDecimal rounded = decimal.round(SAFE_DIGITS);
        return (decimal.precision() <= DOUBLE_DIGITS || rounded.doubleValue() == number ? rounded : decimal)
                .stripTrailingZeros();
    }

    /** The double with the same shortest decimal digits as a float, so that 0.1f becomes 0.1. */
    static Double widen(float number) {
        return Double.valueOf(Float.toString(number));
    }
}
