package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.api.value.ValueType;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Guesses the type of a column's values, which SQLite does not enforce. */
final class SqliteTypeGuess {
    private SqliteTypeGuess() {}

    /**
     * Returns the declared type, unless the values speak against it.
     *
     * @param held the storage classes of the values, as SQLite's {@code typeof} names them
     */
    static ValueType of(String declared, String held) {
        ValueType type = declaredType(declared);
        boolean numbers = held.contains("integer") || held.contains("real");
        if (held.contains("blob")) {
            return type == ValueType.UUID ? type : ValueType.BYTES;
        }
        if (held.contains("text")) {
            boolean spelt = type != null && !numbers && (!type.isNumber() || declared.contains("text"));
            return type != null && spelt && type != ValueType.BYTES ? type : ValueType.STRING;
        }
        if (type != null
                && (!numbers || type == ValueType.BOOLEAN || type == ValueType.DECIMAL || type == ValueType.DOUBLE)) {
            return type;
        }
        return !numbers ? ValueType.STRING : held.contains("real") ? ValueType.DOUBLE : ValueType.LONG;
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
