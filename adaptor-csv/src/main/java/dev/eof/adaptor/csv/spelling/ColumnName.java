package dev.eof.adaptor.csv.spelling;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** The words of a column's name, which hint at what its digits mean. */
public record ColumnName(List<String> words) {

    private static final Pattern BETWEEN_WORDS = Pattern.compile("\\P{L}+|(?<=\\p{Ll})(?=\\p{Lu})");
    private static final Set<String> ENDINGS = Set.of("number", "no", "nr", "num");

    public static ColumnName of(String header) {
        return new ColumnName(BETWEEN_WORDS
                .splitAsStream(header)
                .filter(word -> !word.isEmpty())
                .map(word -> word.toLowerCase(Locale.ROOT))
                .toList());
    }

    public boolean hasAny(Set<String> some) {
        return words.stream().anyMatch(some::contains);
    }

    /** Whether the last word, before any such as No, is one of some: a phone number is a phone, but phone calls are not. */
    boolean isAbout(Set<String> some) {
        int last = words.size() - 1;
        last -= last > 0 && ENDINGS.contains(words.get(last)) ? 1 : 0;
        return last >= 0 && some.contains(words.get(last));
    }
}
