package dev.eof.conformance.differential;

import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Values on which stores tend to disagree, yet which each must hold. The scalar ones are in ascending order. */
public final class HardValues {
    public static final List<String> TEXTS = Stream.of(
                    "", " ", " a", "a", "A", "a ", "a\t", "a\n", "a\r\nb", "ab", "aB", "Ab", "abc", "b", "B", "Z", "_",
                    "%", "a%", "a_", "a.c", "a*", "a?", "a+", "[a]", "^a$", "\\", "a\\b", "'", "\"", ",", ";", "!",
                    "$a", "0", "10", "9", "1.0", "null", "e", "é", "É", "e\u0301", "ß", "ẞ", "ss", "İ", "ı", "i", "I",
                    "Σ", "σ", "ς", "K", "k", "\u212a", "中", "～", "😀", "😁", "a😀", "𐐀", "𐐨")
            .sorted(Values::compare)
            .toList();

    private HardValues() {}

    public static List<?> of(Attribute attribute) {
        ValueType type = attribute.type();
        return switch (type) {
            case STRING -> TEXTS;
            case INT -> List.of(Integer.MIN_VALUE, -1, 0, 1, 2, 9, 10, Integer.MAX_VALUE);
            case LONG ->
                List.of(Long.MIN_VALUE, -1L, 0L, 2L, 10L, 1L << 53, (1L << 53) + 1, Long.MAX_VALUE - 1, Long.MAX_VALUE);
            case DECIMAL -> parsed(type, decimals(attribute));
            case DOUBLE ->
                List.of(
                        -Double.MAX_VALUE,
                        -1.0,
                        0.0,
                        Double.MIN_NORMAL,
                        0.1,
                        0.3,
                        0.1 + 0.2,
                        2.0,
                        1e22,
                        Double.MAX_VALUE);
            case BOOLEAN -> List.of(false, true);
            case DATE -> parsed(type, "1600-01-01 1899-12-31 1969-12-31 1970-01-01 2024-02-29 9999-12-31");
            case TIME -> parsed(type, "00:00 00:00:00.001 02:30 09:05:07 09:05:07.5 23:59:59.999");
            case DATETIME, INSTANT ->
                parsed(
                        type,
                        "1600-01-01T00:00 1969-12-31T23:59:59.999 1970-01-01T00:00 2024-03-10T02:30"
                                + " 2024-03-10T02:30:00.5 2024-03-31T02:30 2024-11-03T01:30 2040-01-01T00:00 9999-12-31T23:59:59.999");
            case UUID ->
                List.of(
                        new UUID(0, 0),
                        new UUID(0, 1),
                        new UUID(0, -1),
                        new UUID(0x1000L, 0),
                        new UUID(Long.MAX_VALUE, 0),
                        new UUID(Long.MIN_VALUE, 0),
                        new UUID(-1, -1));
            case BYTES ->
                Stream.of("", "00", "0000", "01ff", "41", "61", "6120", "7f", "80", "ff")
                        .map(HexFormat.of()::parseHex)
                        .toList();
            case OBJECT_ID ->
                List.of("0".repeat(24), "0".repeat(23) + "a", "7f".repeat(12), "80".repeat(12), "f".repeat(24));
            case LIST ->
                List.of(
                        List.of(),
                        List.of(""),
                        List.of("a"),
                        List.of("A", "b"),
                        List.of("a ", "😀", "a "),
                        List.of("\"", "Z"));
            case ANY -> List.of("a", 1, List.of(List.of(1.5), "b"), Map.of("A-1", true));
            case EMBEDDED ->
                List.of(
                        Map.of("city", "a"),
                        Map.of("floor", 0),
                        Map.of("city", "A", "floor", 2),
                        Map.of("city", "", "floor", -1));
        };
    }

    private static String decimals(Attribute attribute) {
        return attribute.precision().orElse(0) >= 30
                ? "-99999999999999999999.9999999999 -10 -9 0 0.0000000001 0.1 2 9007199254740993"
                        + " 99999999999999999999.9999999998 99999999999999999999.9999999999"
                : "-99999999.99 -10 -9 -0.01 0 0.1 0.3 2 9.5 10 99999999.99";
    }

    private static List<Object> parsed(ValueType type, String texts) {
        return Pattern.compile(" ").splitAsStream(texts).map(type::parse).toList();
    }
}
