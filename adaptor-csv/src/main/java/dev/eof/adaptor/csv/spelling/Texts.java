package dev.eof.adaptor.csv.spelling;

import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import org.jspecify.annotations.Nullable;

/** Trims fields and checks written text, for the spellings of every type but text. */
final class Texts {
    private Texts() {}

    /** A field without the spaces around it, or null if that leaves nothing or a word for null. */
    static @Nullable String significant(char[] chars, int start, int length, ValueType type, FileSettings settings) {
        String text = stripped(chars, start, length);
        return text.isEmpty() || MissingValues.isMissing(text, type, settings) ? null : text;
    }

    /** Whether a field is the word for null that the settings give, which may look like a value. */
    static boolean isNullText(char[] chars, int start, int length, FileSettings settings) {
        return settings.nullText() != null && stripped(chars, start, length).equals(settings.nullText());
    }

    static String stripped(char[] chars, int start, int length) {
        int from = start;
        int to = start + length;
        while (from < to && isSpace(chars[from])) {
            from++;
        }
        while (from < to && isSpace(chars[to - 1])) {
            to--;
        }
        return new String(chars, from, to - from);
    }

    static boolean readsBack(Spelling spelling, String text, Object value) {
        return Values.equal(spelling.read(text.toCharArray(), 0, text.length()), value);
    }

    /** Returns the text, and throws IllegalArgumentException unless it reads back as the value. */
    static String checked(Spelling spelling, String text, Object value) {
        if (!text.isEmpty() && !readsBack(spelling, text, value)) {
            throw new IllegalArgumentException("it would be read back as something else. Check the setting nullText");
        }
        return text;
    }

    static boolean isSpace(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c);
    }
}
