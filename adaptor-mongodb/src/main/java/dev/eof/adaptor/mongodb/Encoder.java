package dev.eof.adaptor.mongodb;

import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.UnmappedValue;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.bson.BsonArray;
import org.bson.BsonBinary;
import org.bson.BsonBoolean;
import org.bson.BsonDateTime;
import org.bson.BsonDecimal128;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.Decimal128;
import org.bson.types.ObjectId;

/** Turns stored values into BSON, exactly or not at all. */
final class Encoder {

    private Encoder() {}

    /** The form in which a value is written. Throws UnsupportedByStoreException if there is none. */
    static BsonValue encode(Attribute attribute, Object value) {
        try {
            return switch (attribute.type()) {
                case LIST -> list(attribute.element(), (List<?>) value);
                case EMBEDDED -> embedded(attribute, (Map<?, ?>) value);
                default -> scalar(attribute.type(), value);
            };
        } catch (IllegalArgumentException e) {
            throw new UnsupportedByStoreException(
                    "MongoDB cannot hold this value of " + attribute + ": " + e.getMessage() + ".");
        }
    }

    /** Throws IllegalArgumentException, with the reason and a remedy, if BSON cannot hold the value. */
    static BsonValue scalar(ValueType type, Object value) {
        return switch (type) {
            case STRING -> text((String) value);
            case INT, LONG -> whole(type, value);
            case DECIMAL -> decimal((BigDecimal) value);
            case DOUBLE -> new BsonDouble((Double) value);
            case BOOLEAN -> BsonBoolean.valueOf((Boolean) value);
            case DATE, DATETIME, INSTANT -> date(instant(value));
            case TIME -> new BsonString(ValueType.format(value));
            case UUID -> new BsonBinary((UUID) value);
            case BYTES -> new BsonBinary((byte[]) value);
            case OBJECT_ID -> new BsonObjectId(new ObjectId((String) value));
            case LIST, EMBEDDED -> throw new IllegalArgumentException("it is not a single value");
        };
    }

    /** Beside a whole number, a qualifier's literal may be any decimal. */
    private static BsonValue whole(ValueType type, Object value) {
        Number number;
        try {
            number = (Number) type.convert(value);
        } catch (IllegalArgumentException e) {
            return decimal((BigDecimal) ValueType.DECIMAL.convert(value));
        }
        return type == ValueType.INT ? new BsonInt32(number.intValue()) : new BsonInt64(number.longValue());
    }

    static Instant instant(Object value) {
        if (value instanceof LocalDate date) {
            return date.atStartOfDay().toInstant(ZoneOffset.UTC);
        }
        return value instanceof LocalDateTime dateTime ? dateTime.toInstant(ZoneOffset.UTC) : (Instant) value;
    }

    private static BsonValue date(Instant instant) {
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

    private static BsonValue decimal(BigDecimal value) {
        try {
            boolean tooLong = value.precision() > MathContext.DECIMAL128.getPrecision();
            return new BsonDecimal128(new Decimal128(tooLong ? value.stripTrailingZeros() : value));
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException(
                    "its decimals have 34 digits and exponents up to 6144. Round the value, or keep it as a string", e);
        }
    }

    private static BsonValue text(String text) {
        if (!isUnicode(text)) {
            throw new IllegalArgumentException("the text has half of a surrogate pair. Mend it, or keep it as bytes");
        }
        return new BsonString(text);
    }

    private static boolean isUnicode(String text) {
        int at = 0;
        while (at < text.length()) {
            int character = text.codePointAt(at);
            if (isSurrogate(character)) {
                return false;
            }
            at += Character.charCount(character);
        }
        return true;
    }

    static boolean isSurrogate(int codePoint) {
        return codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE;
    }

    private static BsonValue list(Attribute element, List<?> items) {
        BsonArray array = new BsonArray(items.size());
        items.forEach(item -> array.add(encode(element, item)));
        return array;
    }

    /** Unmapped fields go in first, since one of them may be the parent of a mapped field. */
    private static BsonValue embedded(Attribute attribute, Map<?, ?> fields) {
        BsonDocument unmapped = new BsonDocument();
        fields.forEach((key, value) -> {
            if (value instanceof UnmappedValue json) {
                unmapped.put(Unmapped.field(attribute, (String) key), Unmapped.unwrap(json));
            }
        });
        BsonDocument document = new BsonDocument();
        for (Attribute field : attribute.fields()) {
            Object value = fields.get(field.name());
            String[] steps = Fields.steps(field);
            if (steps.length > 1 && unmapped.containsKey(steps[0])) {
                document.put(steps[0], unmapped.remove(steps[0]));
            }
            if (value != null && !(field.isReadOnly() && Fields.get(document, steps) != null)) {
                Fields.put(document, steps, encode(field, value));
            }
        }
        unmapped.forEach(document::putIfAbsent);
        return document;
    }
}
