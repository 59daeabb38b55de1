package dev.eof.adaptor.csv.detect;

import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;

/** Picks the header among the first rows of a file, which may begin with titles and notes. */
final class HeaderChoice {
    private HeaderChoice() {}

    /** Returns the header's index. The names that a model expects decide if any row has one, and otherwise the rows' shapes do. */
    static int among(List<SampleRow> rows, Set<String> expected) {
        return withMostExpectedNames(rows, expected).orElseGet(() -> byShape(rows));
    }

    /** The first of the rows that have the most of the expected names; empty if none has any. */
    private static OptionalInt withMostExpectedNames(List<SampleRow> rows, Set<String> expected) {
        OptionalInt best = OptionalInt.empty();
        long most = 0;
        for (int i = 0; i < rows.size() && most < expected.size(); i++) {
            long count = rows.get(i).countOf(expected);
            if (count > most) {
                most = count;
                best = OptionalInt.of(i);
            }
        }
        return best;
    }

    private static int byShape(List<SampleRow> rows) {
        long fullest = rows.stream().mapToLong(SampleRow::filled).max().orElse(0);
        int first = 0;
        while (isSparseAsATitle(rows.get(first), fullest) && !lacksOnlyAnIndexName(rows.get(first), fullest)) {
            first++;
        }
        int header = fullerNamesAfterGap(rows, first).orElse(first);
        return looksLikeData(rows.get(header)) ? 0 : header;
    }

    /** A title or a note fills half of the columns at most. */
    private static boolean isSparseAsATitle(SampleRow row, long fullest) {
        return row.filled() * 2 <= fullest;
    }

    /** Data frames are exported with no name over their first column, so a narrow one's header looks sparse. */
    private static boolean lacksOnlyAnIndexName(SampleRow row, long fullest) {
        return row.fields().length(0) == 0 && row.filled() == fullest - 1;
    }

    /**
     * The details of an export can be nearly as wide as its table. They give way to the first fuller row below them, if
     * an empty row sets that off and it holds no number.
     */
    private static OptionalInt fullerNamesAfterGap(List<SampleRow> rows, int candidate) {
        long filled = rows.get(candidate).filled();
        return IntStream.range(candidate + 1, rows.size())
                .filter(i -> rows.get(i).filled() > filled)
                .limit(1)
                .filter(i -> rows.get(i).afterGap() && !rows.get(i).hasNumber())
                .findFirst();
    }

    /** A row with numbers that follows the one above without a gap is data, so the sparse first row is the header after all. */
    private static boolean looksLikeData(SampleRow row) {
        return row.hasNumber() && !row.afterGap();
    }
}
