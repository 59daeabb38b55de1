package dev.eof.adaptor.csv.format;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The top of a file as one dialect reads it.
 *
 * @param matches how many of the expected names the header has
 * @param below the rows under the header that are not empty
 */
record Sample(Dialect dialect, Row header, long matches, List<Row> below) {
    /** The expected names count most, then that the rows split evenly, then the number of columns. */
    static final Comparator<Sample> BEST_FIRST = Comparator.comparingLong(Sample::matches)
            .thenComparing(sample -> sample.width() > 1 && sample.evenness() > 0.5)
            .thenComparingDouble(sample ->
                    sample.matches == 0 && sample.width() == 1 && sample.header.line > 1 ? 0 : sample.evenness())
            .thenComparingInt(Sample::width)
            .reversed();

    private static final int MOST_ROWS = 60;
    private static final int MOST_CHARACTERS = 1 << 18;
    private static final Pattern NUMBER = Pattern.compile("\\s*[-+]?\\d[\\d.,:/ -]*");

    /** A record that is not empty, and whether an empty one is above it. */
    record Row(Fields fields, long line, boolean afterGap) {
        Stream<String> texts() {
            return IntStream.range(0, fields.size()).mapToObj(fields::text);
        }

        long filled() {
            return texts().filter(text -> !text.isBlank()).count();
        }

        boolean hasNumber() {
            return texts().anyMatch(text -> NUMBER.matcher(text).matches());
        }
    }

    /** Null if there is no row. */
    static @Nullable Sample read(Parser parser, Dialect dialect, Set<String> expected, boolean headerIsFirst) {
        List<Row> rows = rows(parser);
        if (rows.isEmpty()) {
            return null;
        }
        int header = 0;
        long most = 0;
        for (int i = 0; i < (headerIsFirst ? 1 : rows.size()) && most < expected.size(); i++) {
            long matches = rows.get(i)
                    .texts()
                    .map(Header::fold)
                    .distinct()
                    .filter(expected::contains)
                    .count();
            if (matches > most) {
                most = matches;
                header = i;
            }
        }
        if (most == 0 && !headerIsFirst) {
            header = likelyHeader(rows);
        }
        return new Sample(dialect, rows.get(header), most, rows.subList(header + 1, rows.size()));
    }

    private static List<Row> rows(Parser parser) {
        List<Row> rows = new ArrayList<>();
        long characters = 0;
        boolean gap = false;
        try {
            for (Fields fields = parser.next(); fields != null; fields = parser.next()) {
                boolean blank = fields.isBlankFrom(0, true);
                if (!blank) {
                    rows.add(new Row(fields.copy(), parser.line(), gap));
                    characters += fields.totalLength();
                }
                gap = blank;
                if (rows.size() == MOST_ROWS || characters > MOST_CHARACTERS) {
                    break;
                }
            }
        } catch (Parser.Malformed e) {
            // The dialect may be the wrong one. If it is right, reading the data reports the fault.
        }
        return rows;
    }

    /** Titles and notes fill few of the columns, or are set off by an empty row from a fuller row of names. */
    private static int likelyHeader(List<Row> rows) {
        long fullest = rows.stream().mapToLong(Row::filled).max().orElse(0);
        int header = 0;
        while (rows.get(header).filled() * 2 <= fullest && !isUnderUnnamedIndex(rows.get(header), fullest)) {
            header++;
        }
        long filled = rows.get(header).filled();
        for (int i = header + 1; i < rows.size(); i++) {
            Row row = rows.get(i);
            if (row.filled() > filled) {
                header = row.afterGap() && !row.hasNumber() ? i : header;
                break;
            }
        }
        return rows.get(header).hasNumber() && !rows.get(header).afterGap() ? 0 : header;
    }

    /** Data frames are exported with no name over their first column. */
    private static boolean isUnderUnnamedIndex(Row row, long fullest) {
        return row.fields().length(0) == 0 && row.filled() == fullest - 1;
    }

    int width() {
        return header.fields().size();
    }

    /** The share of rows that are as wide as the header. */
    private double evenness() {
        long even = below.stream().filter(row -> row.fields().size() == width()).count();
        return below.isEmpty() ? 1 : (double) even / below.size();
    }

    /** Whether a space follows every separator of the header, other than before a quote. */
    boolean looksPadded() {
        Fields names = header.fields();
        int[] bare = IntStream.range(1, names.size())
                .filter(i -> !names.isQuoted(i) && names.length(i) > 0)
                .toArray();
        return dialect.separator() > ' '
                && bare.length > 0
                && Arrays.stream(bare).allMatch(i -> names.text(i).startsWith(" "));
    }

    /** Whether every field has quotes, even a name that needs none. */
    boolean quotesAll() {
        return header.texts().anyMatch(name -> !dialect.needsQuotes(name, true))
                && Stream.concat(Stream.of(header), below.stream())
                        .map(Row::fields)
                        .allMatch(fields -> IntStream.range(0, fields.size()).allMatch(fields::isQuoted));
    }
}
