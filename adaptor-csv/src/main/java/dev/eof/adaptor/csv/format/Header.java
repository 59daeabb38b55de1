package dev.eof.adaptor.csv.format;

import java.text.Normalizer;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A file's column names as they are written, and the line on which they start. */
public record Header(List<String> names, long line) {
    public int width() {
        return names.size();
    }

    /** The width without any unnamed columns at the end. */
    int namedWidth() {
        int width = names.size();
        while (width > 0 && names.get(width - 1).isBlank()) {
            width--;
        }
        return width;
    }

    /**
     * The columns that a name may mean: those with exactly that name, or else those that differ only in case, spaces
     * and punctuation, and are not exactly one of the other names.
     */
    public List<Integer> find(String name, Collection<String> others) {
        List<Integer> found = matching(name::equals);
        if (found.isEmpty()) {
            found = matching(own -> !others.contains(own) && own.strip().equalsIgnoreCase(name.strip()));
        }
        return found.isEmpty()
                ? matching(own -> !others.contains(own) && fold(own).equals(fold(name)))
                : found;
    }

    private List<Integer> matching(Predicate<String> test) {
        return IntStream.range(0, width())
                .filter(i -> test.test(names.get(i)))
                .boxed()
                .toList();
    }

    public static String fold(String name) {
        StringBuilder folded = new StringBuilder();
        Normalizer.normalize(name, Normalizer.Form.NFC)
                .codePoints()
                .filter(c -> !Character.isWhitespace(c) && !Character.isSpaceChar(c) && "_-.".indexOf(c) < 0)
                .forEach(c -> folded.appendCodePoint(Character.toLowerCase(Character.toUpperCase(c))));
        return folded.toString();
    }
}
