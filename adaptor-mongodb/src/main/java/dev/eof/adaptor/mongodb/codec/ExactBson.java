package dev.eof.adaptor.mongodb.codec;

import dev.eof.access.support.Surrogates;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import org.bson.BsonDateTime;
import org.bson.BsonDecimal128;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.Decimal128;
import org.jspecify.annotations.Nullable;

/** Makes the BSON scalars that have limits. Each throws IllegalArgumentException, with a remedy, sooner than round or cut. */
public final class ExactBson {
    private ExactBson() {}

    /** Beside a whole number, a qualifier's literal may be any decimal. */
    static BsonValue whole(ValueType type, Object value) {
        Number number;
        try {
            number = (Number) type.convert(value);
        } catch (IllegalArgumentException e) {
            return decimal((BigDecimal) ValueType.DECIMAL.convert(value));
        }
        return type == ValueType.INT ? new BsonInt32(number.intValue()) : new BsonInt64(number.longValue());
    }

    /** The instant at which a date, or a date and time, is stored: both are taken to be in UTC. */
    public static Instant instant(Object value) {
        if (value instanceof LocalDate date) {
            return date.atStartOfDay().toInstant(ZoneOffset.UTC);
        }
        return value instanceof LocalDateTime dateTime ? dateTime.toInstant(ZoneOffset.UTC) : (Instant) value;
    }

    static BsonValue date(Instant instant) {
        if (!instant.truncatedTo(ChronoUnit.MILLIS).equals(instant)) {
            throw new IllegalArgumentException(
                    "its dates keep milliseconds. To have finer digits cut, declare \"precision\": 3 on the attribute");
        }
        try {
            return new BsonDateTime(instant.toEpochMilli());
        } catch (ArithmeticException e) {
            throw new IllegalArgumentException(
                    "its dates reach 292 million years from 1970. Use null for \"never\"", e);
        }
    }

    static BsonValue decimal(BigDecimal value) {
        try {
            boolean tooLong = value.precision() > MathContext.DECIMAL128.getPrecision();
            return new BsonDecimal128(new Decimal128(tooLong ? value.stripTrailingZeros() : value));
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException(
                    "its decimals have 34 digits and exponents up to 6144. Round the value, or keep it as a string", e);
        }
    }

    /** The exact value of a finite number; null for anything else. */
    static @Nullable BigDecimal numberOrNull(BsonValue value) {
        return switch (value.getBsonType()) {
            case INT32, INT64 -> BigDecimal.valueOf(value.asNumber().longValue());
            case DOUBLE ->
                Double.isFinite(value.asDouble().getValue())
                        ? new BigDecimal(value.asDouble().getValue())
                        : null;
            case DECIMAL128 ->
                value.asDecimal128().getValue().isFinite()
                        ? Decoder.toBigDecimal(value.asDecimal128().getValue())
                        : null;
            default -> null;
        };
    }

    static BsonValue text(String text) {
        if (Surrogates.hasHalfPair(text)) {
            throw new IllegalArgumentException("the text has half of a surrogate pair. Mend it, or keep it as bytes");
        }
        return new BsonString(text);
    }
}
