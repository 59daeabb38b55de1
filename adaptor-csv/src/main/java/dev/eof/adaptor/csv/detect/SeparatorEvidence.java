package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.format.Punctuation;
import dev.eof.adaptor.csv.spelling.Shape;
import java.util.List;

/** What speaks for and against a separator, each seen in the best reading that it allows. */
enum SeparatorEvidence implements Evidence<Reading> {
    /** The rows are as wide as the header. */
    ROWS_FIT(4),
    /** It cuts the header and the rows. One that never occurs gives even rows too, but of one column. */
    SPLITS(3),
    /** It gives words right above numbers or dates. */
    NAMES_VALUES(1),
    /** Uncut, the lines under a word are numbers, as with a decimal comma in one column. */
    ONE_COLUMN_OF_VALUES(3),
    /** It leaves another separator, or a quote, within the names. */
    LEFTOVERS_IN_NAMES(-3),
    /** It leaves another separator, or a quote, within the fields. */
    LEFTOVERS_IN_ROWS(-2),
    /** A space follows it, as in a sentence, and the header does not show that to be the file's habit. */
    CUTS_SENTENCES(-3),
    /** It makes a title of the lines above, with no gap and no names over values to bear that out. */
    SKIPS_LINES(-1.5);

    private static final double MARGIN = 1.25;

    /** How much more it counts to skip all of a file than to skip one line. */
    private static final int WHOLE_FILE = 4;

    private final double weight;

    SeparatorEvidence(double weight) {
        this.weight = weight;
    }

    /** Readings of one column from the same line give the same rows, whatever separator they did not find. */
    static Verdict<Reading> weigh(List<Reading> readings) {
        return Verdict.among(readings, List.of(values()), MARGIN, (one, other) -> one.width() > 1 || other.width() > 1);
    }

    @Override
    public double weight() {
        return weight;
    }

    @Override
    public double strength(Reading reading) {
        List<SampleRow> body = reading.body();
        return switch (this) {
            case ROWS_FIT -> reading.fit();
            case SPLITS ->
                reading.width() == 1
                        ? 0
                        : Evidence.share(
                                (double) body.stream()
                                        .filter(row -> row.size() > 1)
                                        .count(),
                                body.size(),
                                1);
            case NAMES_VALUES -> Evidence.of(reading.namesValues());
            case ONE_COLUMN_OF_VALUES ->
                Evidence.of(reading.width() == 1
                        && reading.namesValues()
                        && !reading.top.isComment()
                        && leftovers(reading.top) == 0
                        && body.stream().allMatch(row -> reading.fits(row) && row.shape(0) != Shape.TEXT));
            case LEFTOVERS_IN_NAMES -> leftovers(reading.top);
            case LEFTOVERS_IN_ROWS ->
                body.stream()
                        .mapToDouble(SeparatorEvidence::leftovers)
                        .average()
                        .orElse(0);
            case CUTS_SENTENCES -> sentences(reading);
            case SKIPS_LINES -> skipped(reading);
        };
    }

    /** The share of a row's fields that look as if they should have been cut. */
    private static double leftovers(SampleRow row) {
        int count = 0;
        for (int i = 0; i < row.columns(); i++) {
            count += !row.fields.isQuoted(i) && hasLeftover(row.text(i)) && row.shape(i) == Shape.TEXT ? 1 : 0;
        }
        return row.fault != null ? 1 : Evidence.share(count, row.filled(), 0);
    }

    private static boolean hasLeftover(String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (Punctuation.SEPARATORS.indexOf(c) >= 0 && (c == '\t' || !text.startsWith(" ", i + 1))) {
                return true;
            }
        }
        return text.startsWith("\"");
    }

    private static double sentences(Reading reading) {
        if (reading.sample.punctuation.separator() != ',' || reading.body().isEmpty()) {
            return 0;
        }
        double rows = reading.body().stream()
                .mapToDouble(SampleRow::spacing)
                .average()
                .orElse(0);
        return skipped(reading) > 0 ? Math.max(rows, reading.top.spacing()) : Math.max(0, reading.top.spacing() - rows);
    }

    private static double skipped(Reading reading) {
        int lines = 0;
        List<SampleRow> rows = reading.sample.rows;
        for (int i = reading.index;
                i > 0 && !rows.get(i).afterGap && !rows.get(i - 1).isComment();
                i--) {
            lines++;
        }
        return lines == 0 || reading.namesValues() ? 0 : 1 + WHOLE_FILE * (lines - 1.0) / rows.size();
    }
}
