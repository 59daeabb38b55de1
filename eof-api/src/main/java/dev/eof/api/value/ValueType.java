package dev.eof.api.value;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The types of stored values, each with one Java class and one text form. */
public enum ValueType {
    STRING("string", String.class),
    INT("int", Integer.class),
    LONG("long", Long.class),
    DECIMAL("decimal", BigDecimal.class),
    DOUBLE("double", Double.class),
    BOOLEAN("boolean", Boolean.class),
    DATE("date", LocalDate.class),
    TIME("time", LocalTime.class),
    DATETIME("datetime", LocalDateTime.class),
    INSTANT("instant", Instant.class),
    UUID("uuid", java.util.UUID.class),
    BYTES("bytes", byte[].class),
    /** A MongoDB ObjectId, held as 24 lower-case hexadecimal digits. */
    OBJECT_ID("objectId", String.class),
    /** An unmodifiable list without nulls. */
    LIST("list", List.class),
    /** An unmodifiable map from field name to value. */
    EMBEDDED("embedded", Map.class),
    /**
     * A value of no fixed shape: text, a number, a boolean, an instant, a UUID, bytes, an {@link UnmappedValue}, or an
     * unmodifiable list or map of such values and nulls.
     */
    ANY("any", Object.class);

    private static final int LARGEST_EXPONENT = 10_000;
    private static final int DATE_LENGTH = "2000-01-01".length();

    private final String modelName;
    private final Class<?> javaClass;

    ValueType(String modelName, Class<?> javaClass) {
        this.modelName = modelName;
        this.javaClass = javaClass;
    }

    /** The type whose class a value has, or null. */
    public static @Nullable ValueType of(Object value) {
        for (ValueType type : values()) {
            if (type != ANY && type.javaClass.isInstance(value)) {
                return type;
            }
        }
        return null;
    }

    public Class<?> javaClass() {
        return javaClass;
    }

    public boolean isNumber() {
        return this == INT || this == LONG || this == DECIMAL || this == DOUBLE;
    }

    /** Whether values have a time of day, and so a fraction of a second. */
    public boolean hasTime() {
        return this == TIME || this == DATETIME || this == INSTANT;
    }

    /** False for lists, embedded objects and {@link #ANY}. */
    public boolean isScalar() {
        return this != LIST && this != EMBEDDED && this != ANY;
    }

    /** Whether a relationship can join an attribute of this type to one of another. */
    public boolean joins(ValueType other) {
        boolean exactNumbers = isNumber() && other.isNumber() && this != DOUBLE && other != DOUBLE;
        return isScalar() && (exactNumbers || javaClass == other.javaClass);
    }

    /** The text form of a scalar, which {@link #parse} reads back: ISO 8601, plain decimals, Base64. */
    public static String format(Object value) {
        if (value instanceof BigDecimal decimal && Math.abs(decimal.scale()) <= LARGEST_EXPONENT) {
            return decimal.toPlainString();
        }
        if (value instanceof LocalDateTime dateTime) {
            return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(dateTime);
        }
        if (value instanceof LocalTime time) {
            return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
        }
        if (value instanceof byte[] bytes) {
            return Base64.getEncoder().encodeToString(bytes);
        }
        return value instanceof Enum<?> constant ? constant.name() : value.toString();
    }

    /**
     * Reads the text form of a scalar. A space may stand for the {@code T} before a time, a missing time is midnight,
     * and an instant without an offset is in UTC.
     *
     * @throws IllegalArgumentException saying what was expected, without the text
     */
    public Object parse(String text) {
        try {
            return switch (this) {
                case STRING -> text;
                case INT -> Integer.valueOf(text);
                case LONG -> Long.valueOf(text);
                case DECIMAL -> bounded(new BigDecimal(text));
                case DOUBLE ->
                    text.endsWith("NaN") || text.endsWith("Infinity")
                            ? Double.valueOf(text)
                            : Double.valueOf(
                                    Math.copySign(new BigDecimal(text).doubleValue(), text.startsWith("-") ? -1 : 1));
                case BOOLEAN -> parseBoolean(text);
                case DATE -> LocalDate.parse(text);
                case TIME -> LocalTime.parse(text);
                case DATETIME -> LocalDateTime.parse(withTime(text));
                case INSTANT -> parseInstant(withTime(text));
                case UUID -> java.util.UUID.fromString(ofLength(36, text));
                case BYTES -> Base64.getDecoder().decode(text);
                case OBJECT_ID -> HexFormat.of().formatHex(HexFormat.of().parseHex(ofLength(24, text)));
                case LIST, EMBEDDED, ANY -> throw new IllegalArgumentException();
            };
        } catch (IllegalArgumentException | DateTimeException e) {
            throw new IllegalArgumentException(expectation());
        }
    }

    /**
     * The same value in this type's class. Text is parsed and numbers are converted, but nothing is rounded, except
     * into a double.
     *
     * @throws IllegalArgumentException saying what was expected, without the value
     */
    public Object convert(Object value) {
        if (value instanceof String text && this != ANY) {
            return parse(text);
        }
        if (javaClass.isInstance(value)) {
            return value instanceof BigDecimal decimal ? bounded(decimal) : value;
        }
        if (value instanceof Number number && isNumber()) {
            return convertNumber(number);
        }
        if (this == DATETIME && value instanceof LocalDate date) {
            return date.atStartOfDay();
        }
        if (this == INSTANT && (value instanceof OffsetDateTime || value instanceof ZonedDateTime)) {
            return Instant.from((java.time.temporal.TemporalAccessor) value);
        }
        if (this == STRING && (value instanceof CharSequence || value instanceof Character)) {
            return value.toString();
        }
        throw new IllegalArgumentException(
                expectation() + ", not a " + value.getClass().getSimpleName());
    }

    /**
     * What a qualifier's literal means beside a value of this type. Beside a whole number it is a decimal, since
     * {@code n > 1.5} is a fair question.
     *
     * @throws IllegalArgumentException if it has no meaning there
     */
    public Object literal(Object value) {
        if ((this == INT || this == LONG) && !javaClass.isInstance(value)) {
            return DECIMAL.convert(value);
        }
        if (this == STRING
                && (value instanceof Enum<?> || value instanceof Number || value instanceof java.util.UUID)) {
            return format(value);
        }
        return convert(this == BOOLEAN && value instanceof Number ? value.toString() : value);
    }

    private Object convertNumber(Number number) {
        try {
            return switch (this) {
                case INT -> Integer.valueOf(bounded(Values.decimal(number)).intValueExact());
                case LONG ->
                    Long.valueOf(
                            Values.isWhole(number)
                                    ? number.longValue()
                                    : bounded(Values.decimal(number)).longValueExact());
                case DECIMAL -> bounded(Values.decimal(number));
                default -> (Object) Double.valueOf(number.toString());
            };
        } catch (ArithmeticException | NumberFormatException e) {
            throw new IllegalArgumentException(expectation() + "; the number does not fit");
        }
    }

    /** Writing out or rescaling a number such as 1e999999999 would take for ever. */
    private static BigDecimal bounded(BigDecimal decimal) {
        if (decimal.scale() > LARGEST_EXPONENT || decimal.scale() < -LARGEST_EXPONENT) {
            throw new IllegalArgumentException("expected an exponent of at most " + LARGEST_EXPONENT);
        }
        return decimal;
    }

    private static Boolean parseBoolean(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "t", "yes", "y", "1" -> true;
            case "false", "f", "no", "n", "0" -> false;
            default -> throw new IllegalArgumentException();
        };
    }

    private static String withTime(String text) {
        String joined = text.replace(' ', 'T');
        return joined.length() == DATE_LENGTH ? joined + "T00:00" : joined;
    }

    private static Instant parseInstant(String text) {
        int time = text.indexOf('T');
        boolean hasOffset = text.endsWith("Z") || text.indexOf('+', time) > 0 || text.indexOf('-', time) > 0;
        return hasOffset
                ? OffsetDateTime.parse(text).toInstant()
                : LocalDateTime.parse(text).toInstant(ZoneOffset.UTC);
    }

    private static String ofLength(int length, String text) {
        if (text.length() != length) {
            throw new IllegalArgumentException();
        }
        return text;
    }

    private String expectation() {
        return "expected "
                + switch (this) {
                    case STRING -> "text";
                    case INT -> "an int, such as 42";
                    case LONG -> "a long, such as 42";
                    case DECIMAL, DOUBLE -> "a number, such as 12.50";
                    case BOOLEAN -> "true or false";
                    case DATE -> "a date, such as 2024-01-31";
                    case TIME -> "a time, such as 13:45:00";
                    case DATETIME -> "a datetime, such as 2024-01-31T13:45:00";
                    case INSTANT -> "an instant, such as 2024-01-31T13:45:00Z";
                    case UUID -> "a UUID";
                    case BYTES -> "bytes, or Base64 text";
                    case OBJECT_ID -> "an ObjectId of 24 hexadecimal digits";
                    case LIST -> "a list";
                    case EMBEDDED -> "a map of fields";
                    case ANY -> "a value, which has no text form";
                };
    }

    /** The type's name in a model file. */
    @Override
    public String toString() {
        return modelName;
    }
}
