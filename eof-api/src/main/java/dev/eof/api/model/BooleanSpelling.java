package dev.eof.api.model;

import dev.eof.api.internal.JavaNames;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The words that a boolean is written with when it is kept as text. The usual words are read too. */
record BooleanSpelling(String yes, String no) {
    static final BooleanSpelling USUAL = new BooleanSpelling("true", "false");

    private static final List<String> WORDS = List.of("true", "t", "yes", "y", "1", "false", "f", "no", "n", "0");

    String write(boolean value) {
        return value ? yes : no;
    }

    /** Throws {@link IllegalArgumentException} if the text is no boolean. */
    boolean read(String stored) {
        String word = stored.strip();
        return word.equalsIgnoreCase(yes) || (!word.equalsIgnoreCase(no) && (Boolean) ValueType.BOOLEAN.parse(word));
    }

    /** The words of at most a width that mean the same as a text, the written one first; or the text, if it is no boolean. */
    List<Object> alike(String stored, int width) {
        boolean value;
        try {
            value = read(stored);
        } catch (IllegalArgumentException noBoolean) {
            return List.of(stored);
        }
        Stream<String> others = Stream.concat(
                        Stream.of(write(value)), WORDS.stream().filter(word -> read(word) == value))
                .flatMap(word -> Stream.of(
                        word.toLowerCase(Locale.ROOT), word.toUpperCase(Locale.ROOT), JavaNames.capitalized(word)))
                .filter(word -> word.length() <= width);
        return Stream.<Object>concat(Stream.of(write(value)), others).distinct().toList();
    }
}
