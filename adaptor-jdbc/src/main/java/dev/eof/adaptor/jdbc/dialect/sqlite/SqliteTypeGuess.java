package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Guesses the type of a column's values, which SQLite does not enforce. */
final class SqliteTypeGuess {
    private SqliteTypeGuess() {}

    static boolean isKnown(String declared) {
        return declaredType(declared) != null;
    }

    /** Returns the declared type, unless some values speak against it. */
    static ValueType of(String declared, List<Object> values) {
        ValueType type = byStorageClasses(declared, values);
        if (type == ValueType.STRING || type == ValueType.BYTES || fits(values, type)) {
            return type;
        }
        if (type == ValueType.DATE && fits(values, ValueType.DATETIME)) {
            return ValueType.DATETIME;
        }
        return byStorageClasses("", values);
    }

    private static boolean fits(List<Object> values, ValueType type) {
        try {
            values.forEach(value -> Conversions.convert(value, type));
            return true;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    private static ValueType byStorageClasses(String declared, List<Object> values) {
        ValueType type = declaredType(declared);
        boolean numbers = values.stream().anyMatch(Number.class::isInstance);
        if (values.stream().anyMatch(byte[].class::isInstance)) {
            return type == ValueType.UUID ? type : ValueType.BYTES;
        }
        if (values.stream().anyMatch(String.class::isInstance)) {
            boolean spelt = type != null && !numbers && (!type.isNumber() || declared.contains("text"));
            return type != null && spelt && type != ValueType.BYTES ? type : ValueType.STRING;
        }
        if (type != null
                && (!numbers || type == ValueType.BOOLEAN || type == ValueType.DECIMAL || type == ValueType.DOUBLE)) {
            return type;
        }
        return !numbers
                ? ValueType.STRING
                : values.stream().anyMatch(Double.class::isInstance) ? ValueType.DOUBLE : ValueType.LONG;
    }

    private static @Nullable ValueType declaredType(String declared) {
        return Stream.of(
                        Map.entry("bool", ValueType.BOOLEAN),
                        Map.entry("instant|timestamptz|with time zone", ValueType.INSTANT),
                        Map.entry("datetime|timestamp", ValueType.DATETIME),
                        Map.entry("date", ValueType.DATE),
                        Map.entry("time", ValueType.TIME),
                        Map.entry("uuid", ValueType.UUID),
                        Map.entry("dec|numeric|money", ValueType.DECIMAL),
                        Map.entry("int", ValueType.LONG),
                        Map.entry("char|clob|text", ValueType.STRING),
                        Map.entry("real|floa|doub", ValueType.DOUBLE),
                        Map.entry("blob|binary", ValueType.BYTES))
                .filter(rule -> Pattern.compile(rule.getKey()).matcher(declared).find())
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(null);
    }
}
