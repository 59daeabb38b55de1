package dev.eof.adaptor.mongodb.codec;

import static java.util.Objects.requireNonNull;

import dev.eof.access.support.Decimals;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.FieldForm;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.UUID;
import org.bson.BsonBinary;
import org.bson.BsonDocument;
import org.bson.BsonDocumentReader;
import org.bson.BsonReader;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.bson.codecs.BsonValueCodec;
import org.bson.codecs.DecoderContext;
import org.bson.types.Decimal128;
import org.jspecify.annotations.Nullable;

/** Reads a scalar from any of the forms that {@link BsonForms} allows for its attribute, exactly or not at all. */
final class Decoder {
    /** A stored value is not exactly a value of its attribute. */
    static final class Misfit extends RuntimeException {
        private static final long serialVersionUID = 1;

        Misfit(Attribute attribute, BsonType found) {
            super(
                    "the field " + attribute.externalName() + " holds a BSON "
                            + found.name().toLowerCase(Locale.ROOT).replace('_', ' ')
                            + " that is not exactly a value of "
                            + attribute + ", of the type " + attribute.type(),
                    null,
                    false,
                    false);
        }
    }

    private static final long MILLIS_PER_DAY = 86_400_000;
    private static final BsonValueCodec VALUES = new BsonValueCodec();
    private static final DecoderContext CONTEXT = DecoderContext.builder().build();

    private Decoder() {}

    /** Reads the value that the reader is at, which is not null. */
    static Object scalar(Attribute attribute, BsonReader reader) {
        BsonType found = reader.getCurrentBsonType();
        if (attribute.type() == ValueType.ANY || AttributeForms.hidesOrder(attribute)) {
            return inDeclaredForm(attribute, anyValue(reader));
        }
        return inFormOfType(attribute, reader, found);
    }

    /** Reads a value that is not null. A report has many plain numbers, for which making a reader would be most of the work. */
    static Object scalar(Attribute attribute, BsonValue value) {
        if (value.isInt32() && attribute.type() == ValueType.INT) {
            return value.asInt32().getValue();
        }
        if (value.isDecimal128()
                && attribute.type() == ValueType.DECIMAL
                && value.asDecimal128().getValue().isFinite()) {
            return requireNonNull(
                    decimal(attribute, toBigDecimal(value.asDecimal128().getValue())));
        }
        return scalar(attribute, readerAt(value));
    }

    /** Reads the value that the reader is at, whatever it is. */
    static BsonValue anyValue(BsonReader reader) {
        return VALUES.decode(reader, CONTEXT);
    }

    static BsonReader readerAt(BsonValue value) {
        BsonReader reader = new BsonDocumentReader(new BsonDocument("", value));
        reader.readStartDocument();
        reader.readName();
        return reader;
    }

    private static Object inDeclaredForm(Attribute attribute, BsonValue stored) {
        Object value;
        if (attribute.type() == ValueType.ANY) {
            value = AnyValues.toJava(stored);
        } else if (attribute.type() == ValueType.STRING) {
            value = attribute.form() == FieldForm.LITERAL ? Literals.text(stored) : MixedText.of(stored);
        } else if (LegacyUuids.isOne(stored)) {
            value = LegacyUuids.read(attribute.form(), stored.asBinary());
        } else {
            value = inFormOfType(attribute, readerAt(stored), stored.getBsonType());
        }
        if (value == null) {
            throw new Misfit(attribute, stored.getBsonType());
        }
        return value;
    }

    private static Object inFormOfType(Attribute attribute, BsonReader reader, BsonType found) {
        if (!BsonForms.isReadAs(found, attribute.type())) {
            throw new Misfit(attribute, found);
        }
        Object value;
        try {
            value = switch (found) {
                case STRING -> text(attribute.type(), reader.readString());
                case INT32 -> whole(attribute, reader.readInt32());
                case INT64 -> whole(attribute, reader.readInt64());
                case DOUBLE -> floating(attribute, reader.readDouble());
                case DECIMAL128 -> decimal(attribute, toBigDecimal(reader.readDecimal128()));
                case BOOLEAN -> Boolean.valueOf(reader.readBoolean());
                case DATE_TIME -> date(attribute.type(), reader.readDateTime());
                case BINARY -> binary(attribute.type(), reader.readBinaryData());
                case OBJECT_ID -> reader.readObjectId().toHexString();
                default -> null;
            };
        } catch (ArithmeticException | IllegalArgumentException e) {
            value = null;
        }
        if (value == null) {
            throw new Misfit(attribute, found);
        }
        return value;
    }

    /** Reads only the spellings that a filter would also find, so that a fetch and a qualifier agree. */
    private static @Nullable Object text(ValueType type, String text) {
        return switch (type) {
            case STRING -> text;
            case OBJECT_ID -> BsonForms.isObjectId(text) ? text : null;
            case TIME, UUID -> {
                Object value = type.parse(text);
                String usual = ValueType.format(value);
                yield usual.equals(text) || usual.toUpperCase(Locale.ROOT).equals(text) ? value : null;
            }
            default -> null;
        };
    }

    private static @Nullable Object whole(Attribute attribute, long number) {
        return switch (attribute.type()) {
            case INT -> Integer.valueOf(Math.toIntExact(number));
            case LONG -> Long.valueOf(number);
            default -> decimal(attribute, BigDecimal.valueOf(number));
        };
    }

    /** As a decimal, a double is the number that it prints as: whoever stored 0.99 meant 0.99. */
    private static @Nullable Object floating(Attribute attribute, double number) {
        return switch (attribute.type()) {
            case DOUBLE -> Double.valueOf(number);
            case DECIMAL -> decimal(attribute, BigDecimal.valueOf(number));
            default -> decimal(attribute, new BigDecimal(number));
        };
    }

    private static @Nullable Object decimal(Attribute attribute, BigDecimal number) {
        return switch (attribute.type()) {
            case DECIMAL -> Decimals.padded(number, attribute.scale().orElse(number.scale()));
            case INT -> Integer.valueOf(number.intValueExact());
            case LONG -> Long.valueOf(number.longValueExact());
            case DOUBLE -> new BigDecimal(number.doubleValue()).compareTo(number) == 0 ? number.doubleValue() : null;
            default -> null;
        };
    }

    /** The driver has no BigDecimal for a negative zero, but its text has. NaN and the infinities throw. */
    static BigDecimal toBigDecimal(Decimal128 number) {
        return number.isNegative() ? new BigDecimal(number.toString()) : number.bigDecimalValue();
    }

    private static @Nullable Object date(ValueType type, long millis) {
        return switch (type) {
            case INSTANT -> Instant.ofEpochMilli(millis);
            case DATETIME ->
                LocalDateTime.ofEpochSecond(
                        Math.floorDiv(millis, 1000), Math.floorMod(millis, 1000) * 1_000_000, ZoneOffset.UTC);
            case DATE -> millis % MILLIS_PER_DAY == 0 ? LocalDate.ofEpochDay(millis / MILLIS_PER_DAY) : null;
            default -> null;
        };
    }

    private static @Nullable Object binary(ValueType type, BsonBinary binary) {
        if (type == ValueType.UUID) {
            return BsonForms.isUuid(binary) ? binary.asUuid() : null;
        }
        return BsonForms.isBytes(binary) ? binary.getData() : null;
    }
}
