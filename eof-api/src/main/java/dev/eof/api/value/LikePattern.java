package dev.eof.api.value;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * An immutable {@code like} pattern: {@code *} is any run of characters, {@code ?} one code point, and {@code \}
 * makes the next character plain. Ignoring case means comparing code point by code point, in no locale.
 */
public final class LikePattern {
    /** In {@link #elements()}, any run of characters. */
    public static final int ANY_RUN = -1;

    /** In {@link #elements()}, exactly one code point. */
    public static final int ANY_ONE = -2;

    private final String source;
    private final boolean ignoresCase;
    private final int[] elements;

    private LikePattern(String source, boolean ignoresCase) {
        this.source = source;
        this.ignoresCase = ignoresCase;
        int[] characters = source.codePoints().toArray();
        int length = 0;
        int next = 0;
        while (next < characters.length) {
            int element = characters[next++];
            if (element == '\\' && next < characters.length) {
                element = characters[next++];
            } else if (element == '*' || element == '?') {
                element = element == '*' ? ANY_RUN : ANY_ONE;
            }
            if (element != ANY_RUN || length == 0 || characters[length - 1] != ANY_RUN) {
                characters[length++] = ignoresCase && element >= 0 ? fold(element) : element;
            }
        }
        this.elements = Arrays.copyOf(characters, length);
    }

    public static LikePattern of(String pattern, boolean ignoresCase) {
        return new LikePattern(pattern, ignoresCase);
    }

    /** The pattern that matches just this text. */
    public static String escape(String text) {
        return text.replace("\\", "\\\\").replace("*", "\\*").replace("?", "\\?");
    }

    public boolean ignoresCase() {
        return ignoresCase;
    }

    /** The pattern as code points, {@link #ANY_RUN} and {@link #ANY_ONE}, for translation into a store's syntax. */
    public int[] elements() {
        return elements.clone();
    }

    /**
     * Every code point that a plain element matches. A character class of these gives the right answer in a store
     * that has other ideas about case.
     */
    public int[] matchesOf(int element) {
        int[] variants = ignoresCase ? Cases.VARIANTS.get(element) : null;
        return variants == null ? new int[] {element} : variants.clone();
    }

    /** Takes time in proportion to pattern length times text length at worst. */
    public boolean matches(String text) {
        int at = 0;
        int element = 0;
        int afterRun = -1;
        int runEnd = 0;
        while (at < text.length()) {
            int character = text.codePointAt(at);
            if (element < elements.length && elements[element] == ANY_RUN) {
                afterRun = ++element;
                runEnd = at;
            } else if (element < elements.length && accepts(elements[element], character)) {
                element++;
                at += Character.charCount(character);
            } else if (afterRun >= 0) {
                runEnd += Character.charCount(text.codePointAt(runEnd));
                at = runEnd;
                element = afterRun;
            } else {
                return false;
            }
        }
        return element == elements.length || (element == elements.length - 1 && elements[element] == ANY_RUN);
    }

    private boolean accepts(int element, int character) {
        return element == ANY_ONE || element == (ignoresCase ? fold(character) : character);
    }

    static int fold(int character) {
        return Character.toLowerCase(Character.toUpperCase(character));
    }

    @Override
    public String toString() {
        return source;
    }

    private static final class Cases {
        private static final int LAST_CASED = 0x1FFFF;
        static final Map<Integer, int[]> VARIANTS = variants();

        private static Map<Integer, int[]> variants() {
            Map<Integer, int[]> variants = new HashMap<>();
            for (int character = 0; character <= LAST_CASED; character++) {
                int folded = fold(character);
                if (folded != character) {
                    int[] known = variants.getOrDefault(folded, new int[] {folded});
                    int[] more = Arrays.copyOf(known, known.length + 1);
                    more[known.length] = character;
                    variants.put(folded, more);
                }
            }
            return Map.copyOf(variants);
        }
    }
}
