package dev.eof.adaptor.csv.spelling;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number as people write it, with a decimal point or comma and perhaps grouped digits. Zero stands for no mark.
 *
 * @param before what stands before the digits, such as {@code -$}
 * @param after what stands after them and any exponent
 * @param unit a currency or the percent sign; empty if there is none
 */
record NumberText(String before, String body, String exponent, String after, boolean negative, String unit) {

    static final String SIGNS = "-+\u2212()";

    private static final String GROUP_MARKS = ".,' \u2019\u00a0\u202f\u2009";
    private static final Pattern BARE = Pattern.compile("([-+\u2212]?)([\\d" + GROUP_MARKS + "]++)([eE][-+]?\\d+)?");

    /** The patterns are compiled only for a file that has more than bare numbers. */
    private static final class Dressed {
        static final Pattern NUMBER =
                Pattern.compile("(\\D{0,8}?)((?:(?<!\\p{L})[.,])?\\d(?:[\\d" + GROUP_MARKS + "]*\\d)?)(\\D{0,8})");
        static final Pattern SIGN = Pattern.compile("[-+\u2212]?_|_[-\u2212]|\\(_\\)");
        static final Pattern UNIT = Pattern.compile(
                "%?|[A-Z]{0,2}\\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK"
                        + "|PLN|CZK|HUF|BRL|MXN|ZAR|RUB|KRW|SGD|HKD|kr\\.?|Fr\\.|Rs\\.?|z\u0142|K\u010d|Ft|\u5186|\u5143");

        /** A spreadsheet's accounting format shows zero as a dash. */
        static final Pattern ZERO = Pattern.compile("(\\p{Sc}\\h*)-|-(\\h*\\p{Sc})");
    }

    /** Splits a number into its parts, or returns null if the text does not have the shape of a number. */
    static @Nullable NumberText of(String text) {
        Matcher bare = BARE.matcher(text);
        if (bare.matches()) {
            String sign = bare.group(1);
            return new NumberText(
                    sign,
                    bare.group(2),
                    Objects.requireNonNullElse(bare.group(3), ""),
                    "",
                    !sign.isEmpty() && !sign.equals("+"),
                    "");
        }
        Matcher dressed = Dressed.NUMBER.matcher(text);
        if (dressed.matches()) {
            return dressed(dressed.group(1), dressed.group(2), dressed.group(3));
        }
        Matcher zero = Dressed.ZERO.matcher(text);
        return zero.matches()
                ? dressed(
                        Objects.requireNonNullElse(zero.group(1), ""),
                        "0",
                        Objects.requireNonNullElse(zero.group(2), ""))
                : null;
    }

    private static @Nullable NumberText dressed(String before, String body, String after) {
        StringBuilder signs = new StringBuilder();
        StringBuilder unit = new StringBuilder();
        String around = before + "\0" + after;
        for (int i = 0; i < around.length(); i++) {
            char c = around.charAt(i);
            if (c == 0 || SIGNS.indexOf(c) >= 0) {
                signs.append(c == 0 ? '_' : c);
            } else if (!Texts.isSpace(c)) {
                unit.append(c);
            }
        }
        String sign = signs.toString();
        boolean whole = before.contains(unit) || after.contains(unit);
        // USD-1 is rather a code, though -USD 1 and USD -1 are amounts.
        boolean code =
                before.length() > 1 && before.endsWith("-") && Character.isLetter(before.charAt(before.length() - 2));
        return whole
                        && !code
                        && Dressed.SIGN.matcher(sign).matches()
                        && Dressed.UNIT.matcher(unit).matches()
                ? new NumberText(before, body, "", after, !sign.equals("_") && !sign.equals("+_"), unit.toString())
                : null;
    }

    /** Infinity or NaN in one of their spellings, or null. */
    static @Nullable Double notFinite(String text) {
        boolean negative = text.startsWith("-") || text.startsWith("\u2212");
        String word = negative || text.startsWith("+") ? text.substring(1) : text;
        if (word.equalsIgnoreCase("inf") || word.equalsIgnoreCase("infinity") || word.equals("\u221e")) {
            return negative ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        return word.equalsIgnoreCase("nan") ? Double.valueOf(Double.NaN) : null;
    }

    boolean isPercent() {
        return unit.equals("%");
    }

    /** The number with a decimal point and no groups, or null if it cannot have this decimal mark. */
    @Nullable
    String plain(char mark) {
        int at = body.indexOf(mark);
        String whole = at < 0 ? body : body.substring(0, at);
        String fraction = at < 0 ? "" : body.substring(at + 1);
        char group = firstMark(whole);
        if (firstMark(fraction) != 0 || (group != 0 && !(exponent.isEmpty() && isGrouped(whole, group)))) {
            return null;
        }
        if (!Shape.hasDigit(body)) {
            return null;
        }
        return (negative ? "-" : "")
                + whole.replace(String.valueOf(group), "")
                + (at < 0 ? "" : ".")
                + fraction
                + exponent;
    }

    /** The only decimal mark that the number can have. */
    char provenMark() {
        boolean point = plain('.') != null;
        if (point != (plain(',') != null)) {
            return point ? '.' : ',';
        }
        // Those who put these signs first write no decimal comma before three digits.
        return point && body.contains(",") && unit.matches("[$\u00a3\u00a5]") && before.contains(unit) ? '.' : '\0';
    }

    /** What sets its groups apart, if it has this decimal mark. */
    char group(char mark) {
        char first = firstMark(body);
        return first == mark || plain(mark) == null ? '\0' : first;
    }

    /** A plain number with these marks. */
    static String styled(String plain, char mark, char group) {
        StringBuilder text = new StringBuilder(plain.replace('.', mark));
        if (group != 0 && plain.chars().noneMatch(Character::isLetter)) {
            int first = plain.startsWith("-") ? 1 : 0;
            for (int at = (plain.contains(".") ? plain.indexOf('.') : plain.length()) - 3; at > first; at -= 3) {
                text.insert(at, group);
            }
        }
        return text.toString();
    }

    private static char firstMark(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < '0' || text.charAt(i) > '9') {
                return text.charAt(i);
            }
        }
        return '\0';
    }

    /** Groups of three, or of two before the last, as in India. */
    private static boolean isGrouped(String whole, char group) {
        int end = whole.length();
        int size = 3;
        for (int at = whole.lastIndexOf(group); at >= 0; at = whole.lastIndexOf(group, end - 1)) {
            String digits = whole.substring(at + 1, end);
            size = digits.length() == 2 && group == ',' && end == whole.length() - 4 ? 2 : size;
            if (digits.length() != size || firstMark(digits) != 0) {
                return false;
            }
            end = at;
        }
        return end >= 1 && end <= size && whole.charAt(0) != '0';
    }
}
