package dev.eof.adaptor.csv.format;

import dev.eof.access.adaptor.TableDescription;
import java.text.Normalizer;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** The names of a file's columns. It is immutable. */
public final class Header {

    private final List<String> names;
    private final long line;
    private final boolean written;
    private final Map<String, Integer> positions = new LinkedHashMap<>();
    private final List<String> labels;

    private Header(List<String> names, long line, boolean written) {
        this.names = List.copyOf(names);
        this.line = line;
        this.written = written;
        Map<String, Integer> counts = new HashMap<>(Map.of(TableDescription.POSITION, 1));
        names.forEach(name -> counts.merge(name, 1, Integer::sum));
        Map<String, Integer> seen = new HashMap<>();
        for (String name : names) {
            String label = name;
            if (name.isBlank() || counts.getOrDefault(name, 0) > 1) {
                label = name.isBlank()
                        ? unnamed(positions.size())
                        : name.strip() + " " + seen.merge(name, 1, Integer::sum);
                while (counts.containsKey(label) || positions.containsKey(label)) {
                    label += "'";
                }
            }
            positions.put(label, positions.size());
        }
        this.labels = List.copyOf(positions.keySet());
    }

    /** The names as they are written, from a line on. */
    public static Header of(List<String> names, long line) {
        return new Header(names, line, true);
    }

    /** The columns of a file that has no header, and whose first row is on a line. */
    public static Header absent(int width, long line) {
        return new Header(IntStream.range(0, width).mapToObj(Header::unnamed).toList(), line, false);
    }

    /** The label of a column without a name. */
    public static String unnamed(int position) {
        return "column " + (position + 1);
    }

    public List<String> names() {
        return names;
    }

    /** A name for each column that no other has: its own, or else one such as {@code column 3} or {@code Phone 2}. */
    public List<String> labels() {
        return labels;
    }

    public long line() {
        return line;
    }

    public boolean isWritten() {
        return written;
    }

    public int width() {
        return names.size();
    }

    /** The width without any unnamed columns at the end. */
    public int namedWidth() {
        int width = names.size();
        while (width > 0 && names.get(width - 1).isBlank()) {
            width--;
        }
        return width;
    }

    /** The column with exactly this label, or -1. */
    public int positionOf(String label) {
        return positions.getOrDefault(label, -1);
    }

    /**
     * The columns that a name may mean: those with exactly that name, or else those that differ only in case, spaces
     * and punctuation, and are not exactly one of the other names.
     */
    public List<Integer> find(String name, Collection<String> others) {
        Predicate<String> folded = own -> !others.contains(own) && fold(own).equals(fold(name));
        List<Integer> found = matching(names, name::equals);
        if (found.isEmpty()) {
            found = matching(names, own -> !others.contains(own) && own.strip().equalsIgnoreCase(name.strip()));
        }
        found = found.isEmpty() ? matching(names, folded) : found;
        return found.isEmpty() ? matching(labels, folded) : found;
    }

    private static List<Integer> matching(List<String> names, Predicate<String> test) {
        return IntStream.range(0, names.size())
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
