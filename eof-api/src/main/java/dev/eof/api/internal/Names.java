package dev.eof.api.internal;

import java.util.Collection;
import java.util.Locale;
import java.util.stream.IntStream;

/** Suggests what a mistyped name was meant to be. */
public final class Names {
    private static final int LONGEST_COMPARED = 200;

    private Names() {}

    /** A sentence, with a leading space, that names the nearest candidate; empty if there are none. */
    public static String suggest(String name, Collection<String> candidates) {
        String typed =
                name.substring(0, Math.min(name.length(), LONGEST_COMPARED)).toLowerCase(Locale.ROOT);
        String nearest = null;
        int least = Integer.MAX_VALUE;
        for (String candidate : candidates) {
            int distance = distance(typed, candidate.toLowerCase(Locale.ROOT), least);
            if (distance < least) {
                nearest = candidate;
                least = distance;
            }
        }
        if (nearest == null) {
            return "";
        }
        return least <= Math.max(2, Math.max(typed.length(), nearest.length()) / 2)
                ? " Did you mean '" + nearest + "'?"
                : " None is close; the nearest is '" + nearest + "'.";
    }

    /** The edits between two names, or the bound as soon as they are known to reach it. */
    private static int distance(String a, String b, int bound) {
        int[] previous = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int[] row = new int[b.length() + 1];
            row[0] = i;
            int best = i;
            for (int j = 1; j <= b.length(); j++) {
                int replace = previous[j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                row[j] = Math.min(replace, Math.min(previous[j], row[j - 1]) + 1);
                best = Math.min(best, row[j]);
            }
            if (best >= bound) {
                return bound;
            }
            previous = row;
        }
        return previous[b.length()];
    }
}
