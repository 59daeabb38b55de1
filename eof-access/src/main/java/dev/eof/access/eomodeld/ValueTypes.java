package dev.eof.access.eomodeld;

import static dev.eof.api.value.ValueType.BOOLEAN;
import static dev.eof.api.value.ValueType.BYTES;
import static dev.eof.api.value.ValueType.DATE;
import static dev.eof.api.value.ValueType.DATETIME;
import static dev.eof.api.value.ValueType.DECIMAL;
import static dev.eof.api.value.ValueType.DOUBLE;
import static dev.eof.api.value.ValueType.INT;
import static dev.eof.api.value.ValueType.LONG;
import static dev.eof.api.value.ValueType.STRING;
import static dev.eof.api.value.ValueType.TIME;

import dev.eof.api.value.ValueType;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Tells an attribute's type from its value class, its one-letter code and its column's type, in that order. */
final class ValueTypes {
    private static final Map<ValueType, String> COLUMN_TYPES = Map.of(
            STRING, ".*(char|text|clob|string).*",
            INT, "(tiny|small|medium)?int(eger|[24])?|serial",
            LONG, "bigint|int8|long(int)?|bigserial",
            DECIMAL, "decimal|numeric|number|(small)?money",
            DOUBLE, "double.*|float.*|real",
            BOOLEAN, "bool(ean)?|bit",
            DATE, "date",
            TIME, "time",
            DATETIME, "timestamp.*|.*datetime.*",
            BYTES, ".*(blob|binary|raw)|bytea|image");

    private ValueTypes() {}

    /** For a custom class, the type of its stored value. */
    static Optional<ValueType> of(Plist attribute) {
        return ofClass(attribute)
                .or(() -> ofColumn(attribute))
                .or(() -> ofFactoryArgument(attribute))
                .or(() -> ofNumberCode(attribute));
    }

    /** The attribute's value class if it has no equivalent here, or else nothing. */
    static String customClass(Plist attribute) {
        return ofClass(attribute).isPresent() ? "" : attribute.text("valueClassName", "className");
    }

    /** What holds a boolean: text, a number, or a column made for it. */
    static ValueType ofBooleanColumn(Plist attribute) {
        ValueType column =
                ofColumn(attribute).orElse(attribute.text("valueType").equals("c") ? INT : BOOLEAN);
        return column.isNumber() ? INT : column == STRING ? STRING : BOOLEAN;
    }

    private static Optional<ValueType> ofClass(Plist attribute) {
        String name = attribute
                .text("valueClassName", "className")
                .replaceFirst("^(java\\.(lang|math|time)|com\\.webobjects\\.foundation|org\\.joda\\.time)\\.", "");
        return Optional.ofNullable(
                switch (name) {
                    case "NSString", "String" -> STRING;
                    case "NSNumber", "Number" ->
                        ofNumberCode(attribute)
                                .or(() -> ofColumn(attribute).filter(ValueType::isNumber))
                                .orElse(INT);
                    case "Integer", "Short", "Byte" -> INT;
                    case "Long" -> LONG;
                    case "Double", "Float" -> DOUBLE;
                    case "NSDecimalNumber", "BigDecimal" -> DECIMAL;
                    case "Boolean" -> BOOLEAN;
                    case "NSData" -> BYTES;
                    case "LocalDate" -> DATE;
                    case "LocalTime" -> TIME;
                    case "LocalDateTime", "OffsetDateTime", "DateTime" -> DATETIME;
                    case "NSCalendarDate", "NSTimestamp" ->
                        switch (attribute.text("valueType")) {
                            case "D" -> DATE;
                            case "t" -> TIME;
                            default -> ofColumn(attribute).filter(TIME::equals).orElse(DATETIME);
                        };
                    default -> null;
                });
    }

    private static Optional<ValueType> ofNumberCode(Plist attribute) {
        return Optional.ofNullable(
                switch (attribute.text("valueType")) {
                    case "i", "s", "b" -> INT;
                    case "l" -> LONG;
                    case "d", "f" -> DOUBLE;
                    case "B" -> DECIMAL;
                    case "c" -> BOOLEAN;
                    default -> null;
                });
    }

    private static Optional<ValueType> ofColumn(Plist attribute) {
        String column =
                attribute.text("externalType").toLowerCase(Locale.ROOT).replaceFirst("\\s*(\\(.*|unsigned)", "");
        return Stream.of(ValueType.values())
                .filter(type -> COLUMN_TYPES.containsKey(type) && column.matches(COLUMN_TYPES.get(type)))
                .findFirst();
    }

    private static Optional<ValueType> ofFactoryArgument(Plist attribute) {
        return Optional.ofNullable(
                switch (attribute.text("factoryMethodArgumentType").replace("EOFactoryMethodArgumentIs", "")) {
                    case "NSString", "String" -> STRING;
                    case "Date" -> DATETIME;
                    case "Data", "NSData", "Bytes" -> BYTES;
                    default -> null;
                });
    }
}
