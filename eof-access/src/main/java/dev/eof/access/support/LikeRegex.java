package dev.eof.access.support;

import dev.eof.api.value.LikePattern;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Translates a {@code like} pattern into a regular expression, given a store's own escapes and anchors. The store must
 * let a dot match a line break.
 */
public final class LikeRegex {
    private LikeRegex() {}

    /**
     * An expression to search for with Java, PCRE or ICU. The earliest place where the text between two runs matches
     * is as good as any later one, so an atomic group keeps it. That bounds the work by the pattern's length times the
     * text's.
     *
     * @param start the flags, and the anchor at the start of the text
     * @param anyOf spells the test for one character, given the code points that it may be
     */
    public static String perl(LikePattern pattern, String start, Function<int[], String> anyOf) {
        List<String> segments = segments(pattern, anyOf);
        int last = segments.size() - 1;
        StringBuilder regex = new StringBuilder(start).append(segments.get(0));
        for (int i = 1; i < last; i++) {
            regex.append("(?>.*?").append(segments.get(i)).append(')');
        }
        if (last == 0) {
            regex.append("\\z");
        } else if (!segments.get(last).isEmpty()) {
            regex.append(".*").append(segments.get(last)).append("\\z");
        }
        return regex.toString();
    }

    /**
     * The expressions for what lies before, between and after the pattern's runs ({@code *}). There is one more than
     * there are runs, and the first and last may be empty.
     *
     * @param anyOf spells the test for one character, given the code points that it may be
     */
    public static List<String> segments(LikePattern pattern, Function<int[], String> anyOf) {
        List<String> segments = new ArrayList<>();
        StringBuilder segment = new StringBuilder();
        for (int element : pattern.elements()) {
            if (element == LikePattern.ANY_RUN) {
                segments.add(segment.toString());
                segment.setLength(0);
            } else {
                segment.append(element == LikePattern.ANY_ONE ? "." : anyOf.apply(pattern.matchesOf(element)));
            }
        }
        segments.add(segment.toString());
        return segments;
    }
}
