package dev.eof.adaptor.csv.spelling;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What one field looks like, apart from its column. That is enough to tell a row of names from a row of data. */
public enum Shape {
    EMPTY,
    /** A word for null, such as NA. */
    MISSING,
    WHOLE,
    FRACTION,
    /** A date or a time of day. */
    MOMENT,
    TRUTH,
    /** An address of mail, of a page or of a host, or a UUID. */
    ADDRESS,
    TEXT;

    private static final int LONGEST = 200;
    private static final Set<String> TRUTHS = Set.of("true", "false", "yes", "no");
    private static final Pattern ADDRESSES = Pattern.compile(
            "[^\\s@,;|]+@[\\w-]+\\.[\\w.-]+|https?://[^\\s,;|]+|\\d+(\\.\\d+){3}|\\p{XDigit}{8}-[-\\p{XDigit}]{27}");

    /** The shape of a field without the spaces around it. */
    public static Shape of(String text) {
        if (isDigits(text)) {
            return text.isEmpty() ? EMPTY : WHOLE;
        }
        if (text.length() > LONGEST) {
            return TEXT;
        }
        if (!hasDigit(text)) {
            if (MissingValues.isUsual(text)) {
                return MISSING;
            }
            // No is also the name of a column of numbers.
            if (isTruth(text) && !text.equalsIgnoreCase("no")) {
                return TRUTH;
            }
        }
        if (ADDRESSES.matcher(text).matches()) {
            return ADDRESS;
        }
        return hasDigit(text) ? withDigits(text) : TEXT;
    }

    private static Shape withDigits(String text) {
        NumberText number = NumberText.of(text);
        if (number != null && (number.plain('.') != null || number.plain(',') != null)) {
            return isDigits(number.body()) ? WHOLE : FRACTION;
        }
        DateText date = DateText.of(text, false);
        return (date != null && date.hasMonth()) || DateText.of(text, true) != null ? MOMENT : TEXT;
    }

    /** Roughly the number in a field under a decimal mark, or zero if there is none. */
    public static double amountOf(String text, char mark) {
        NumberText number = hasDigit(text) && text.length() <= LONGEST ? NumberText.of(text) : null;
        String plain = number == null ? null : number.plain(mark);
        return plain == null ? 0 : Double.parseDouble(plain);
    }

    public boolean isNumber() {
        return this == WHOLE || this == FRACTION;
    }

    /** Whether it is something that the name of a column seldom looks like. */
    public boolean isValue() {
        return this != EMPTY && this != MISSING && this != TEXT;
    }

    /** Whether text has no other character than a digit, as the empty one has not. */
    public static boolean isDigits(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < '0' || text.charAt(i) > '9') {
                return false;
            }
        }
        return true;
    }

    static boolean hasDigit(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= '0' && text.charAt(i) <= '9') {
                return true;
            }
        }
        return false;
    }

    static boolean isTruth(String text) {
        return text.length() <= "false".length() && TRUTHS.contains(text.toLowerCase(Locale.ROOT));
    }
}
