package dev.eof.adaptor.mongodb.codec;

import dev.eof.api.model.FieldForm;
import java.math.BigDecimal;
import java.util.List;
import java.util.UUID;
import org.bson.BsonBinary;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Gives a new scalar the form of a stored one, where it then still reads as the same value. */
final class ScalarForms {
    private ScalarForms() {}

    /**
     * Returns the value in the example's form, or else as it is.
     *
     * @param base what EOF would write for the example, which shows how its attribute reads that form
     */
    static BsonValue like(BsonValue example, BsonValue base, BsonValue value) {
        if (example.isNumber() || example.isDecimal128()) {
            return number(example.getBsonType(), base, value);
        }
        if (base.isString() && value instanceof BsonString text) {
            return MixedText.forms(text.getValue()).stream()
                    .filter(form -> form.getBsonType() == example.getBsonType())
                    .findFirst()
                    .orElse(value);
        }
        if (example.isString() && base.isObjectId() && value instanceof BsonObjectId id) {
            return new BsonString(id.getValue().toHexString());
        }
        return base.isBinary() && value.isBinary() && !base.equals(example)
                ? uuid(example, base.asBinary(), value.asBinary())
                : value;
    }

    private static BsonValue number(BsonType wanted, BsonValue base, BsonValue value) {
        BigDecimal exact = base.isString() && value instanceof BsonString text
                ? MixedText.number(text.getValue()).orElse(null)
                : ExactBson.numberOrNull(value);
        if (exact == null || value.getBsonType() == wanted || new BsonDouble(-0.0).equals(value)) {
            return value;
        }
        // Text that takes the place of a number stays a number, even if it needs another of their types.
        List<BsonType> types = value.isString()
                ? List.of(wanted, BsonType.INT64, BsonType.DOUBLE, BsonType.DECIMAL128)
                : List.of(wanted);
        for (BsonType type : types) {
            BsonValue converted = convertOrNull(exact, type, value.isString() || value.isDecimal128());
            if (converted != null) {
                return converted;
            }
        }
        return value;
    }

    /** Text and decimals read a double as it prints, and the other types as it is. */
    private static @Nullable BsonValue convertOrNull(BigDecimal number, BsonType type, boolean readsAsPrinted) {
        try {
            return switch (type) {
                case INT32 -> new BsonInt32(number.intValueExact());
                case INT64 -> new BsonInt64(number.longValueExact());
                case DOUBLE ->
                    (readsAsPrinted ? BsonForms.compareNearestDouble(number) == 0 : BsonForms.isAlsoDouble(number))
                            ? new BsonDouble(number.doubleValue())
                            : null;
                default -> ExactBson.decimal(number);
            };
        } catch (ArithmeticException | IllegalArgumentException doesNotFit) {
            return null;
        }
    }

    /** The byte order of a legacy UUID is the one in which the base reads as the example. */
    private static BsonValue uuid(BsonValue example, BsonBinary base, BsonBinary value) {
        if (base.getType() != value.getType() || !(BsonForms.isUuid(base) || LegacyUuids.isOne(base))) {
            return value;
        }
        for (FieldForm order : LegacyUuids.FORMS) {
            int form = uuidForms(order, base).indexOf(example);
            if (form >= 0) {
                return uuidForms(order, value).get(form);
            }
        }
        return value;
    }

    private static List<BsonValue> uuidForms(FieldForm order, BsonBinary binary) {
        UUID uuid = BsonForms.isUuid(binary) ? binary.asUuid() : LegacyUuids.read(order, binary);
        return List.of(new BsonBinary(uuid), new BsonString(uuid.toString()), BsonForms.upperCase(uuid));
    }
}
