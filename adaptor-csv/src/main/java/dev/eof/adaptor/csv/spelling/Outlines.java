package dev.eof.adaptor.csv.spelling;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Remembers how the fields of a column were taken apart, by their outline. Two fields have one outline if they differ
 * only in the values of their digits, and both or neither have a zero for the first. A column has few outlines, so
 * most of its fields need no regular expression. One thread uses it at a time.
 */
final class Outlines<T> {
    /** A weekday, a month's name and a day of one or two digits make a few hundred. */
    static final int SLOTS = 1024;

    static final int LONGEST = 64;

    /** The outline has a 0 for a first digit of zero, and a 1 for every other digit. */
    private record Entry<T>(
            char[] outline, T finding, @Nullable Entry<T> other) {}

    private final char[] outline = new char[LONGEST];
    private @Nullable Entry<T> @Nullable [] entries;

    /** What was found out about a field of this outline, or null if that is not known any more. */
    @Nullable
    T get(char[] chars, int start, int length) {
        if (entries == null || length > LONGEST) {
            return null;
        }
        for (Entry<T> entry = entries[trace(chars, start, length)]; entry != null; entry = entry.other) {
            if (Arrays.equals(entry.outline, 0, entry.outline.length, outline, 0, length)) {
                return entry.finding;
            }
        }
        return null;
    }

    /** A slot keeps its two newest outlines. */
    @SuppressWarnings("unchecked")
    void put(char[] chars, int start, int length, T finding) {
        if (length <= LONGEST) {
            if (entries == null) {
                entries = (Entry<T>[]) new Entry<?>[SLOTS];
            }
            int slot = trace(chars, start, length);
            Entry<T> newest = entries[slot];
            Entry<T> kept = newest == null ? null : new Entry<>(newest.outline, newest.finding, null);
            entries[slot] = new Entry<>(Arrays.copyOf(outline, length), finding, kept);
        }
    }

    /** Draws the outline of a field, and returns its slot. */
    private int trace(char[] chars, int start, int length) {
        int hash = 0;
        boolean first = true;
        for (int i = 0; i < length; i++) {
            char c = chars[start + i];
            if (c >= '0' && c <= '9') {
                c = first && c == '0' ? '0' : '1';
                first = false;
            }
            outline[i] = c;
            hash = hash * 31 + c;
        }
        return (hash ^ (hash >>> 16)) & (SLOTS - 1);
    }
}
