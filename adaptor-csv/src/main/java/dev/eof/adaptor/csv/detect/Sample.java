package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Punctuation;
import dev.eof.adaptor.csv.format.Span;
import dev.eof.api.spi.Cursor;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** The top of a file as one punctuation reads it. One thread uses it. */
final class Sample {

    private static final int MOST_ROWS = 120;
    private static final int MOST_CHARACTERS = 1 << 18;

    /** A header is told from its rows, so that many are read even if they are huge. */
    private static final int FEWEST_ROWS = 3;

    final FileSettings settings;
    final Punctuation punctuation;
    final Span span;
    final List<SampleRow> rows = new ArrayList<>();

    /** For each column, how many rows fill it. Titles do not count, unless there is nothing else. */
    private int[] uses = {};

    Sample(RowSource source, Punctuation punctuation, Span span) {
        this.settings = source.settings();
        this.punctuation = punctuation;
        this.span = span;
        Cursor<SampleRow> all = source.rows(punctuation, span);
        long characters = 0;
        while (rows.size() < FEWEST_ROWS || (rows.size() < MOST_ROWS && characters <= MOST_CHARACTERS)) {
            SampleRow row = all.next();
            if (row == null) {
                break;
            }
            rows.add(row);
            characters += row.fields.totalLength();
        }
    }

    /** The rows at which a table might start: the first three, and each that is not just like the one above it. */
    List<Reading> readings() {
        List<Reading> readings = new ArrayList<>();
        int fullest = 0;
        for (int i = 0; i < (settings.headerLine() > 0 ? 1 : rows.size()); i++) {
            SampleRow row = rows.get(i);
            SampleRow above = rows.get(Math.max(0, i - 1));
            if (i < 3
                    || row.afterGap
                    || row.size() != above.size()
                    || row.filled() > fullest
                    || above.filled() == 1
                    || above.isComment()) {
                readings.add(new Reading(this, i));
            }
            fullest = Math.max(fullest, row.filled());
        }
        return readings;
    }

    /** The share of the table's content that a row would name, if it were the header. A repeated name counts once. */
    double coverage(SampleRow row) {
        int[] all = uses();
        Set<String> names = new HashSet<>();
        double named = 0;
        // A data frame leaves the first columns, its index, without names.
        boolean index = row.filledWidth() >= all.length && row.filled() == all.length - row.firstFilled();
        for (int i = 0; i < all.length; i++) {
            named += all[i] * (row.isFilled(i) ? Evidence.of(names.add(row.text(i))) : Evidence.of(index) * 0.9);
        }
        return Evidence.share(named, IntStream.of(all).sum(), 1);
    }

    private int[] uses() {
        if (uses.length == 0) {
            List<SampleRow> wide = rows.stream()
                    .filter(row -> row.filled() > 1 && !row.isComment())
                    .toList();
            List<SampleRow> counted = wide.isEmpty() ? rows : wide;
            int width = counted.stream().mapToInt(SampleRow::filledWidth).max().orElse(1);
            uses = new int[Math.max(1, Math.min(width, SampleRow.MOST_COLUMNS))];
            for (SampleRow row : counted) {
                for (int i = 0; i < uses.length; i++) {
                    uses[i] += row.isFilled(i) ? 1 : 0;
                }
            }
        }
        return uses;
    }
}
