package dev.eof.api.internal;

import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Escapes the characters that would move a terminal's cursor, change its colours, reorder a line or start a new entry in
 * a log. Escaping a text twice changes nothing more.
 */
public final class Printable {
    private static final String UNSAFE = "[\\p{Cc}\\u2028\\u2029\\u202A-\\u202E\\u2066-\\u2069]";
    private static final Pattern IN_LINE = Pattern.compile(UNSAFE);
    private static final Pattern IN_MESSAGE = Pattern.compile("(?!\\n {2})" + UNSAFE);

    private Printable() {}

    /** The text on one line. Each escape is also valid in a JSON string. */
    public static String line(String text) {
        return escape(IN_LINE, text);
    }

    /** The text with its indented lines kept, which is how a message lists its problems. */
    public static String message(String text) {
        return escape(IN_MESSAGE, text);
    }

    private static String escape(Pattern unsafe, String text) {
        return unsafe.matcher(text)
                .replaceAll(
                        match -> Matcher.quoteReplacement(escape(match.group().charAt(0))));
    }

    private static String escape(char character) {
        return switch (character) {
            case '\n' -> "\\n";
            case '\r' -> "\\r";
            case '\t' -> "\\t";
            default -> "\\u" + HexFormat.of().toHexDigits(character);
        };
    }
}
