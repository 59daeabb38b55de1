package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Header;
import dev.eof.adaptor.csv.format.Parser;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A record near the top of a file that is not empty.
 *
 * @param afterGap whether an empty record is just above it
 */
record SampleRow(CsvRecord fields, long line, boolean afterGap) {
    private static final int MOST_ROWS = 60;
    private static final int MOST_CHARACTERS = 1 << 18;
    private static final Pattern NUMBER = Pattern.compile("\\s*[-+]?\\d[\\d.,:/ -]*");

    /** Reads the first rows, and stops early at one that cannot be parsed. */
    static List<SampleRow> readTop(Parser parser) {
        List<SampleRow> rows = new ArrayList<>();
        long characters = 0;
        boolean gap = false;
        try {
            for (CsvRecord fields = parser.next(); fields != null; fields = parser.next()) {
                boolean blank = fields.isBlankFrom(0, true);
                if (!blank) {
                    rows.add(new SampleRow(fields.copy(), parser.line(), gap));
                    characters += fields.totalLength();
                }
                gap = blank;
                if (rows.size() == MOST_ROWS || characters > MOST_CHARACTERS) {
                    break;
                }
            }
        } catch (Parser.Malformed e) {
            // The separator may be the wrong one. If it is right, reading the data reports the error.
        }
        return rows;
    }

    Stream<String> texts() {
        return IntStream.range(0, fields.size()).mapToObj(fields::text);
    }

    /** How many fields are not blank. */
    long filled() {
        return texts().filter(text -> !text.isBlank()).count();
    }

    /** Whether some field looks like a number, a date or a time. */
    boolean hasNumber() {
        return texts().anyMatch(text -> NUMBER.matcher(text).matches());
    }

    /** How many of these names the row has. They are folded as {@link Header#fold} does it. */
    long countOf(Set<String> names) {
        return names.isEmpty()
                ? 0
                : texts().map(Header::fold).distinct().filter(names::contains).count();
    }
}
