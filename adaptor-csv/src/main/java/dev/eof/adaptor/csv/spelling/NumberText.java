package dev.eof.adaptor.csv.spelling;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A number as people write it, with a decimal point or comma and perhaps grouped digits. Zero stands for no mark. */
record NumberText(String sign, String body, String exponent) {
    private static final String GROUP_MARKS = ".,' \u2019\u00a0\u202f\u2009";
    private static final Pattern SHAPE = Pattern.compile("([-+\u2212]?)([\\d" + GROUP_MARKS + "]++)([eE][-+]?\\d+)?");

    /** Splits a number into its parts, or returns null if the text does not have the shape of a number. */
    static @Nullable NumberText of(String text) {
        Matcher parts = SHAPE.matcher(text);
        return parts.matches()
                ? new NumberText(
                        parts.group(1).replace('\u2212', '-'),
                        parts.group(2),
                        Objects.requireNonNullElse(parts.group(3), ""))
                : null;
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
        return sign + whole.replace(String.valueOf(group), "") + (at < 0 ? "" : ".") + fraction + exponent;
    }

    /** The only decimal mark that the number can have. */
    char provenMark() {
        boolean point = plain('.') != null;
        return point == (plain(',') != null) ? '\0' : (point ? '.' : ',');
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
