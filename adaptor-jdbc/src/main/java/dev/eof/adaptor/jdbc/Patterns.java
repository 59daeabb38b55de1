package dev.eof.adaptor.jdbc;

import dev.eof.api.value.LikePattern;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Spells a {@link LikePattern} in the languages that databases have. */
final class Patterns {
    /** Longer patterns may be more than a database's regular expressions can take. */
    static final int LONGEST_REGEX = 250;

    static final String LIKE = " LIKE ? ESCAPE '!'";

    private Patterns() {}

    /** For {@link #LIKE}. */
    static String like(int[] elements) {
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
    static int[] prefix(LikePattern pattern) {
        return Arrays.stream(pattern.elements())
                .takeWhile(element -> element >= 0 && pattern.matchesOf(element).length == 1)
                .toArray();
    }

    static long count(LikePattern pattern, int element) {
        return Arrays.stream(pattern.elements())
                .filter(other -> other == element)
                .count();
    }

    /** Whether it holds half of a surrogate pair, which no driver can send. */
    static boolean isMalformed(LikePattern pattern) {
        return Arrays.stream(pattern.elements())
                .anyMatch(element -> element >= Character.MIN_SURROGATE && element <= Character.MAX_SURROGATE);
    }

    /** For Java, PCRE and ICU. Each run takes the first place where what follows fits, so nothing backtracks far. */
    static String perlRegex(LikePattern pattern) {
        List<String> parts = parts(pattern, "\\x{%x}");
        StringBuilder regex = new StringBuilder("(?s-i)\\A").append(parts.get(0));
        for (int i = 1; i < parts.size(); i++) {
            regex.append(i < parts.size() - 1 ? "(?>.*?" + parts.get(i) + ")" : ".*" + parts.get(i));
        }
        return regex.append("\\z").toString();
    }

    static String postgresqlRegex(LikePattern pattern) {
        return "^" + String.join(".*", parts(pattern, "\\U%08x")) + "$";
    }

    /** What lies between the runs. */
    private static List<String> parts(LikePattern pattern, String escape) {
        List<String> parts = new ArrayList<>();
        StringBuilder part = new StringBuilder();
        for (int element : pattern.elements()) {
            if (element == LikePattern.ANY_RUN) {
                parts.add(part.toString());
                part.setLength(0);
            } else if (element == LikePattern.ANY_ONE) {
                part.append('.');
            } else {
                part.append('[');
                for (int match : pattern.matchesOf(element)) {
                    part.append(
                            match < 128 && Character.isLetterOrDigit(match)
                                    ? Character.toString(match)
                                    : String.format(Locale.ROOT, escape, match));
                }
                part.append(']');
            }
        }
        parts.add(part.toString());
        return parts;
    }
}
