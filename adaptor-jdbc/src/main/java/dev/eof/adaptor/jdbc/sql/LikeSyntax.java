package dev.eof.adaptor.jdbc.sql;

import dev.eof.access.support.LikeRegex;
import dev.eof.api.value.LikePattern;
import java.util.Arrays;
import java.util.Locale;

/** Spells a {@link LikePattern} for SQL's {@code LIKE}, or as a regular expression. */
public final class LikeSyntax {
    /** Longer patterns may be more than a database's regular expressions can take. */
    public static final int LONGEST_REGEX = 250;

    public static final String LIKE = " LIKE ? ESCAPE '!'";

    private LikeSyntax() {}

    /** Spells a pattern's elements as the parameter of {@link #LIKE}. */
    public static String like(int[] elements) {
        StringBuilder like = new StringBuilder();
        for (int element : elements) {
            if (element < 0) {
                like.append(element == LikePattern.ANY_RUN ? '%' : '_');
            } else {
                like.append(element == '%' || element == '_' || element == '!' ? "!" : "")
                        .appendCodePoint(element);
            }
        }
        return like.toString();
    }

    /** The plain characters that every match begins with. */
    public static int[] prefix(LikePattern pattern) {
        return Arrays.stream(pattern.elements())
                .takeWhile(element -> element >= 0 && pattern.matchesOf(element).length == 1)
                .toArray();
    }

    /** How often a wildcard or a character occurs in a pattern. */
    public static long count(LikePattern pattern, int element) {
        return Arrays.stream(pattern.elements())
                .filter(other -> other == element)
                .count();
    }

    /** Spells a pattern as a regular expression for Java, PCRE and ICU. */
    public static String perlRegex(LikePattern pattern) {
        return LikeRegex.perl(pattern, "(?s-i)\\A", matches -> characterClass(matches, "\\x{%x}"));
    }

    /**
     * Spells the part of a regular expression that matches any one of some code points.
     *
     * @param escape the format for a code point that is not an ASCII letter or digit
     */
    public static String characterClass(int[] codePoints, String escape) {
        StringBuilder text = new StringBuilder("[");
        for (int codePoint : codePoints) {
            text.append(
                    codePoint < 128 && Character.isLetterOrDigit(codePoint)
                            ? Character.toString(codePoint)
                            : String.format(Locale.ROOT, escape, codePoint));
        }
        return text.append(']').toString();
    }
}
