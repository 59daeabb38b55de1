package dev.eof.adaptor.mongodb.codec;

import java.math.BigDecimal;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonString;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.bson.json.JsonMode;
import org.bson.json.JsonWriterSettings;
import org.jspecify.annotations.Nullable;

/**
 * Spells a value of any shape as text, so that two values have the same text exactly if the server takes them for equal.
 *
 * <p>A whole number, an ObjectId, a UUID, a boolean or a date has its {@link MixedText}. So has a string, unless it could
 * be taken for something else; then it is in JSON's quotes. Anything else is relaxed extended JSON.
 */
final class Literals {
    private static final JsonWriterSettings RELAXED =
            JsonWriterSettings.builder().outputMode(JsonMode.RELAXED).build();

    private Literals() {}

    /** Returns null for what an equality filter would not treat as one value, and what no {@code _id} can be. */
    static @Nullable String text(BsonValue value) {
        if (value.isArray() || value.isRegularExpression() || value.getBsonType() == BsonType.UNDEFINED) {
            return null;
        }
        if (value instanceof BsonString string) {
            return isReserved(string.getValue()) ? json(value) : string.getValue();
        }
        BsonValue canonical = canonical(value);
        String plain = canonical.isDecimal128() ? null : MixedText.of(canonical);
        return plain != null ? plain : json(canonical);
    }

    /** Throws IllegalArgumentException, with a remedy, unless some value has exactly this text. */
    static BsonValue parse(String text) {
        if (!isReserved(text)) {
            return ExactBson.text(text);
        }
        BsonValue value = MixedText.forms(text).stream()
                .findFirst()
                .or(() -> MixedText.number(text).map(Literals::number))
                .orElseGet(() -> fromJson(text));
        if (!text.equals(text(value))) {
            throw misspelt();
        }
        return value;
    }

    private static boolean isReserved(String text) {
        return text.startsWith("{")
                || text.startsWith("\"")
                || text.equals("null")
                || MixedText.number(text).isPresent()
                || !MixedText.forms(text).isEmpty();
    }

    private static BsonValue fromJson(String text) {
        try {
            return ExtendedJson.parse(text);
        } catch (IllegalArgumentException e) {
            throw misspelt();
        }
    }

    private static IllegalArgumentException misspelt() {
        return new IllegalArgumentException("its text is not spelt as a fetch would show it. Write a document as"
                + " {\"a\": 1, \"b\": \"c\"}, and put a string that looks like anything else in quotes");
    }

    private static BsonValue number(BigDecimal number) {
        BsonValue whole = wholeOrNull(number);
        return whole != null ? whole : new BsonDouble(number.doubleValue());
    }

    /** The server takes 1, 1.0 and the decimal 1.00 for one value, also inside a document. */
    private static BsonValue canonical(BsonValue value) {
        if (value instanceof BsonDocument document) {
            BsonDocument copy = new BsonDocument();
            document.forEach((name, field) -> copy.put(name, canonical(field)));
            return copy;
        }
        if (value instanceof BsonArray items) {
            return new BsonArray(items.stream().map(Literals::canonical).toList());
        }
        BigDecimal exact = ExactBson.numberOrNull(value);
        if (exact == null) {
            return value.isDecimal128() ? new BsonDouble(value.asDecimal128().doubleValue()) : value;
        }
        BsonValue whole = wholeOrNull(exact);
        if (whole != null) {
            return whole;
        }
        double nearest = exact.doubleValue();
        return Double.isFinite(nearest) && new BigDecimal(nearest).compareTo(exact) == 0
                ? new BsonDouble(nearest)
                : ExactBson.decimal(exact.stripTrailingZeros());
    }

    private static @Nullable BsonValue wholeOrNull(BigDecimal number) {
        try {
            long whole = number.longValueExact();
            return whole == (int) whole ? new BsonInt32((int) whole) : new BsonInt64(whole);
        } catch (ArithmeticException e) {
            return null;
        }
    }

    private static String json(BsonValue value) {
        return ExtendedJson.write(value, RELAXED);
    }
}
