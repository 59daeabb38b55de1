package dev.eof.adaptor.mongodb.codec;

import static java.util.Objects.requireNonNull;

import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.bson.BsonBinary;
import org.bson.BsonBoolean;
import org.bson.BsonDouble;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** The text of a scalar in a field of mixed types. The number 7 and the string "7" read alike. */
final class MixedText {
    /** A number has one spelling, so that equal text means equal numbers on the server. */
    private static final Pattern NUMBER = Pattern.compile("(?!-0$)-?(0|[1-9][0-9]*)(\\.[0-9]*[1-9])?");

    /** No number that BSON can hold is written with more characters. */
    private static final int LONGEST_NUMBER = 6200;

    private static final Set<String> NOT_FINITE = Set.of("NaN", "Infinity", "-Infinity");
    private static final Pattern DATE_START = Pattern.compile("[-+]?[0-9]{4,9}-[0-9]{2}-[0-9]{2}T");
    private static final Pattern LOWER_CASE_UUID = Pattern.compile("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}");

    private MixedText() {}

    /** Returns null for a value that has no text. */
    static @Nullable String of(BsonValue value) {
        if (value.isBinary() && !BsonForms.isUuid(value.asBinary())) {
            return null;
        }
        return switch (value.getBsonType()) {
            case INT32, INT64, DOUBLE, DECIMAL128 -> ofNumber((Number) requireNonNull(PlainValues.toJava(value)));
            case STRING, OBJECT_ID, BOOLEAN, DATE_TIME, BINARY -> String.valueOf(PlainValues.toJava(value));
            default -> null;
        };
    }

    private static String ofNumber(Number number) {
        return number instanceof Double real && !Double.isFinite(real)
                ? real.toString()
                : new BigDecimal(number.toString()).stripTrailingZeros().toPlainString();
    }

    /** The finite number that has this text. */
    static Optional<BigDecimal> number(String text) {
        return text.length() <= LONGEST_NUMBER && NUMBER.matcher(text).matches()
                ? Optional.of(new BigDecimal(text))
                : Optional.empty();
    }

    /** What else has this text, other than a string or a finite number. There is at most one such value. */
    static List<BsonValue> forms(String text) {
        if (BsonForms.isObjectId(text)) {
            return List.of(BsonForms.usual(ValueType.OBJECT_ID, text));
        }
        if (text.equals("true") || text.equals("false")) {
            return List.of(BsonBoolean.valueOf(text.equals("true")));
        }
        if (NOT_FINITE.contains(text)) {
            return List.of(new BsonDouble(Double.parseDouble(text)));
        }
        if (LOWER_CASE_UUID.matcher(text).matches()) {
            return List.of(new BsonBinary(UUID.fromString(text)));
        }
        try {
            BsonValue date = DATE_START.matcher(text).lookingAt() ? ExactBson.date(Instant.parse(text)) : null;
            return date != null && text.equals(of(date)) ? List.of(date) : List.of();
        } catch (DateTimeException | IllegalArgumentException notADate) {
            return List.of();
        }
    }
}
