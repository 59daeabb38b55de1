package dev.eof.api;

import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the words, symbols and literals of a qualifier, and points at the column of an error. */
final class QualifierScanner {
    private static final Set<String> KEYWORDS = Set.of(
            "and",
            "or",
            "not",
            "like",
            "caseinsensitivelike",
            "in",
            "between",
            "exists",
            "nil",
            "null",
            "true",
            "false");

    /** A qualifier prints its numbers without an exponent, so this bounds the digits that a number stands for, too. */
    private static final int MOST_DIGITS = 14_000;

    private static final String DIGITS = "\\d{1," + MOST_DIGITS + "}";
    private static final Pattern NUMBER =
            Pattern.compile("[-+]?(" + DIGITS + "(\\." + DIGITS + ")?|\\." + DIGITS + ")([eE][-+]?\\d{1,9})?");
    private static final int EXCERPT = 40;

    private final String text;
    private int at;

    QualifierScanner(String text) {
        this.text = text;
    }

    static boolean isPlainKeyPath(String path) {
        return !KEYWORDS.contains(path.toLowerCase(Locale.ROOT))
                && new QualifierScanner(path).peekWord().equals(path);
    }

    /** Skips white space and gives the position of what follows. */
    int position() {
        while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
        return at;
    }

    boolean atEnd() {
        return position() == text.length();
    }

    boolean symbol(String symbol) {
        boolean found = text.startsWith(symbol, position());
        at += found ? symbol.length() : 0;
        return found;
    }

    void expect(String symbol) {
        if (!symbol(symbol)) {
            throw error("expected '" + symbol + "'");
        }
    }

    boolean keyword(String keyword) {
        boolean found = peekWord().equalsIgnoreCase(keyword);
        at += found ? keyword.length() : 0;
        return found;
    }

    /** Any word, keyword or not. */
    String name() {
        String word = peekWord();
        if (word.isEmpty()) {
            throw error("expected a name");
        }
        at += word.length();
        return word;
    }

    @Nullable
    String keyPath() {
        if (symbol("`")) {
            return restOfQuoted('`');
        }
        String word = peekWord();
        return word.isEmpty() || KEYWORDS.contains(word.toLowerCase(Locale.ROOT)) ? null : name();
    }

    @Nullable
    String string() {
        if (symbol("'")) {
            return restOfQuoted('\'');
        }
        return symbol("\"") ? restOfQuoted('"') : null;
    }

    @Nullable
    Object number() {
        Matcher matcher = NUMBER.matcher(text).region(position(), text.length());
        if (!matcher.lookingAt()) {
            return null;
        }
        BigDecimal number;
        try {
            number = (BigDecimal) ValueType.DECIMAL.parse(matcher.group());
        } catch (IllegalArgumentException e) {
            throw error("this number is out of range");
        }
        if (number.precision() - number.scale() > MOST_DIGITS) {
            throw error("this number is out of range");
        }
        at = matcher.end();
        int bits = number.scale() == 0 ? number.unscaledValue().bitLength() : Long.SIZE;
        if (bits < Integer.SIZE) {
            return number.intValue();
        }
        return bits < Long.SIZE ? (Object) number.longValue() : number;
    }

    private String peekWord() {
        int end = position();
        while (end < text.length()) {
            int c = text.codePointAt(end);
            if (!(Character.isLetter(c) || c == '_' || (end > at && (Character.isDigit(c) || c == '.' || c == '@')))) {
                break;
            }
            end += Character.charCount(c);
        }
        return text.substring(at, end);
    }

    private String restOfQuoted(char quote) {
        int start = at - 1;
        StringBuilder value = new StringBuilder();
        while (at < text.length()) {
            char c = text.charAt(at++);
            if (c == quote) {
                return value.toString();
            }
            if (c == '\\' && at < text.length()) {
                escape(value);
            } else {
                value.append(c);
            }
        }
        throw error(start, "this quote is never closed");
    }

    private void escape(StringBuilder value) {
        char c = text.charAt(at++);
        switch (c) {
            case 'n' -> value.append('\n');
            case 'r' -> value.append('\r');
            case 't' -> value.append('\t');
            case '\\', '\'', '"', '`' -> value.append(c);
            case 'u' -> {
                if (at + 4 > text.length()
                        || !text.substring(at, at + 4).chars().allMatch(HexFormat::isHexDigit)) {
                    throw error(at - 2, "\\u needs four hexadecimal digits");
                }
                value.append((char) HexFormat.fromHexDigits(text, at, at + 4));
                at += 4;
            }
            // Any other escape is kept, so that \* and \? reach a like pattern.
            default -> value.append('\\').append(c);
        }
    }

    QueryException error(String problem) {
        return error(position(), problem);
    }

    QueryException error(int position, String problem) {
        int from = Math.max(0, position - EXCERPT);
        String excerpt = text.substring(from, Math.min(text.length(), position + EXCERPT))
                .replaceAll("\\p{Cntrl}", " ");
        return new QueryException("Qualifier syntax error at column " + (position + 1) + ": " + problem + "\n  "
                + excerpt + "\n  " + " ".repeat(position - from) + "^");
    }
}
