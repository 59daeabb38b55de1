package dev.eof.adaptor.mongodb.codec;

import static java.util.Objects.requireNonNull;

import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.bson.BsonBinary;
import org.bson.BsonBinarySubType;
import org.bson.BsonBoolean;
import org.bson.BsonDouble;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * Which BSON forms stand for each type of the model. EOF writes a value in one usual form, but other programs keep it in
 * others, such as a UUID in a string. Reading, filtering, indexing and introspection must all allow for the same ones.
 */
public final class BsonForms {
    /**
     * One scalar BSON type.
     *
     * @param alias its name in a {@code $type} filter
     * @param introspectedAs the type that introspection gives a field that holds it
     * @param readAs the types of the attributes that can read it, provided that the value converts exactly
     */
    private record Form(BsonType bsonType, String alias, ValueType introspectedAs, Set<ValueType> readAs) {
        static Form of(BsonType bsonType, String alias, ValueType introspectedAs, ValueType... alsoReadAs) {
            return new Form(bsonType, alias, introspectedAs, EnumSet.of(introspectedAs, alsoReadAs));
        }
    }

    private static final ValueType[] NUMBERS = {ValueType.INT, ValueType.LONG, ValueType.DOUBLE, ValueType.DECIMAL};

    private static final List<Form> SCALARS = List.of(
            Form.of(BsonType.STRING, "string", ValueType.STRING, ValueType.OBJECT_ID, ValueType.TIME, ValueType.UUID),
            Form.of(BsonType.INT32, "int", ValueType.INT, NUMBERS),
            Form.of(BsonType.INT64, "long", ValueType.LONG, NUMBERS),
            Form.of(BsonType.DOUBLE, "double", ValueType.DOUBLE, NUMBERS),
            Form.of(BsonType.DECIMAL128, "decimal", ValueType.DECIMAL, NUMBERS),
            Form.of(BsonType.BOOLEAN, "bool", ValueType.BOOLEAN),
            Form.of(BsonType.DATE_TIME, "date", ValueType.INSTANT, ValueType.DATETIME, ValueType.DATE),
            Form.of(BsonType.BINARY, "binData", ValueType.BYTES, ValueType.UUID),
            Form.of(BsonType.OBJECT_ID, "objectId", ValueType.OBJECT_ID, ValueType.STRING));

    private static final Map<BsonType, Form> BY_BSON_TYPE =
            new EnumMap<>(SCALARS.stream().collect(Collectors.toMap(Form::bsonType, form -> form)));

    private static final int OBJECT_ID_DIGITS = 24;

    private BsonForms() {}

    /** Whether a scalar of this BSON type can be a value of this type of the model. */
    static boolean isReadAs(BsonType found, ValueType type) {
        Form form = BY_BSON_TYPE.get(found);
        return form != null && form.readAs().contains(type);
    }

    /** The {@code $type} aliases of every scalar that an attribute can read. */
    public static List<String> scalarAliases() {
        return SCALARS.stream().map(Form::alias).toList();
    }

    /** The form in which EOF writes a scalar. Throws IllegalArgumentException, with a remedy, if BSON cannot hold it. */
    public static BsonValue usual(ValueType type, Object value) {
        return switch (type) {
            case STRING -> ExactBson.text((String) value);
            case INT, LONG -> ExactBson.whole(type, value);
            case DECIMAL -> ExactBson.decimal((BigDecimal) value);
            case DOUBLE -> new BsonDouble((Double) value);
            case BOOLEAN -> BsonBoolean.valueOf((Boolean) value);
            case DATE, DATETIME, INSTANT -> ExactBson.date(ExactBson.instant(value));
            case TIME -> new BsonString(ValueType.format(value));
            case UUID -> new BsonBinary((UUID) value);
            case BYTES -> new BsonBinary((byte[]) value);
            case OBJECT_ID -> new BsonObjectId(new ObjectId((String) value));
            case LIST, EMBEDDED, ANY -> throw new IllegalArgumentException("it is not a single value");
        };
    }

    /** The other forms that read as this value. Numbers are left out, since the server compares them across forms. */
    public static List<BsonValue> others(ValueType type, Object value) {
        return switch (type) {
            case STRING -> isObjectId((String) value) ? List.of(usual(ValueType.OBJECT_ID, value)) : List.of();
            case OBJECT_ID -> List.of(new BsonString((String) value));
            case UUID -> List.of(new BsonString(value.toString()), upperCase((UUID) value));
            default -> List.of();
        };
    }

    /** The BSON types other than one that an attribute of this type can read. */
    public static List<BsonType> typesBeside(BsonType usual, ValueType type) {
        return SCALARS.stream()
                .filter(form -> form.bsonType() != usual && form.readAs().contains(type))
                .map(Form::bsonType)
                .toList();
    }

    /** The name that filters and validators have for a scalar type that an attribute can read. */
    public static String alias(BsonType scalar) {
        return requireNonNull(BY_BSON_TYPE.get(scalar)).alias();
    }

    /** How the double nearest to a decimal compares with it once it has been read, as the number that it prints as. */
    public static int compareNearestDouble(BigDecimal value) {
        double nearest = value.doubleValue();
        return Double.isInfinite(nearest)
                ? value.signum()
                : BigDecimal.valueOf(nearest).compareTo(value);
    }

    /** Whether a double both reads as this decimal and equals it on the server. That holds for 0.5, but not for 0.1. */
    public static boolean isAlsoDouble(BigDecimal value) {
        return compareNearestDouble(value) == 0 && new BigDecimal(value.doubleValue()).compareTo(value) == 0;
    }

    /** The type that introspection gives a field that holds this value, or null if a model has none for it. */
    public static @Nullable ValueType typeOf(BsonValue value) {
        if (value.isDocument() || value.isArray()) {
            return value.isArray() ? ValueType.LIST : ValueType.EMBEDDED;
        }
        if (value instanceof BsonBinary binary && !isBytes(binary)) {
            return isUuid(binary) ? ValueType.UUID : null;
        }
        Form form = BY_BSON_TYPE.get(value.getBsonType());
        return form == null ? null : form.introspectedAs();
    }

    /**
     * The one type that can read values of all these types, or null if there is none.
     *
     * @param beyondDouble whether some whole number is too large for a double to hold exactly
     */
    public static @Nullable ValueType commonType(Set<ValueType> types, boolean beyondDouble) {
        if (types.size() <= 1) {
            return types.stream().findFirst().orElse(null);
        }
        if (!types.stream().allMatch(ValueType::isNumber)) {
            return types.equals(EnumSet.of(ValueType.STRING, ValueType.OBJECT_ID)) ? ValueType.STRING : null;
        }
        if (types.contains(ValueType.DECIMAL) || (types.contains(ValueType.DOUBLE) && beyondDouble)) {
            return ValueType.DECIMAL;
        }
        return types.contains(ValueType.DOUBLE) ? ValueType.DOUBLE : ValueType.LONG;
    }

    /** Whether text is what an ObjectId reads as: 24 hexadecimal digits in lower case. */
    public static boolean isObjectId(String text) {
        return text.length() == OBJECT_ID_DIGITS && text.chars().allMatch(BsonForms::isHexDigit);
    }

    public static boolean isHexDigit(int character) {
        return (character >= '0' && character <= '9') || (character >= 'a' && character <= 'f');
    }

    public static BsonString upperCase(UUID uuid) {
        return new BsonString(uuid.toString().toUpperCase(Locale.ROOT));
    }

    static boolean isUuid(BsonBinary binary) {
        return binary.getType() == BsonBinarySubType.UUID_STANDARD.getValue()
                && binary.getData().length == 2 * Long.BYTES;
    }

    static boolean isBytes(BsonBinary binary) {
        return binary.getType() == BsonBinarySubType.BINARY.getValue();
    }
}
