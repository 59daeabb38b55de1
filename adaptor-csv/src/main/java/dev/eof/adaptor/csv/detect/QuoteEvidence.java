package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Punctuation;
import dev.eof.adaptor.csv.format.Punctuation.Spaces;
import java.util.ArrayList;
import java.util.List;

/** What speaks against a way of quoting, for one separator. The usual way wins where nothing does. */
enum QuoteEvidence implements Evidence<Reading> {
    /** This counts once for each row that is broken or has the wrong width. */
    MISFITS(-4),
    /** Fields keep quotes around them. */
    QUOTES_REMAIN(-5);

    private static final double MARGIN = 1;

    /** A few titles may be in quotes by chance, so the first counts for this much and the rest by their share. */
    private static final double FIRST_QUOTED = 0.25;

    /** This outweighs as many broken rows as a sample can have. */
    private static final double PROOF = 100;

    private final double weight;

    QuoteEvidence(double weight) {
        this.weight = weight;
    }

    /** The other punctuations that something in a reading points to, and that the settings allow. */
    static List<Punctuation> alternatives(Reading usual) {
        Punctuation own = usual.sample.punctuation;
        FileSettings settings = usual.sample.settings;
        List<SampleRow> rows = rowsOf(usual);
        boolean broken = rows.stream().anyMatch(row -> row.fault != null);
        List<Punctuation> others = new ArrayList<>();
        if (settings.spaces() == null
                && own.spaces() == Spaces.NONE
                && own.separator() > ' '
                && (broken || rows.stream().anyMatch(QuoteEvidence::hasSpaceBeforeQuote))) {
            others.add(Punctuation.of(own.separator(), own.quote(), Spaces.AROUND_QUOTES));
        }
        if (settings.quote() == 0 && own.separator() != '\'' && isEnclosed(usual.top, usual.top.firstFilled(), '\'')) {
            others.add(Punctuation.of(own.separator(), '\'', own.spaces()));
        }
        // Only where text has no use for the separator do programs write files without any quoting.
        if (settings.quote() == 0
                && own.separator() == '\t'
                && usual.width() > 1
                && (broken || rows.stream().anyMatch(row -> row.fields.lineCount() > 1))) {
            others.add(Punctuation.of(own.separator(), Punctuation.NO_QUOTE, own.spaces()));
        }
        return others;
    }

    /** Weighs readings that start at the same line. They are rivals if one makes one row of what are several in another. */
    static Verdict<Reading> weigh(List<Reading> readings) {
        return Verdict.among(
                readings,
                List.of(values()),
                MARGIN,
                (one, other) -> one.sample.punctuation.hasQuotes() != other.sample.punctuation.hasQuotes());
    }

    @Override
    public double weight() {
        return weight;
    }

    @Override
    public double strength(Reading reading) {
        return switch (this) {
            case MISFITS -> misfits(reading);
            case QUOTES_REMAIN -> remainingQuotes(reading);
        };
    }

    static long misfits(Reading reading) {
        return rowsOf(reading).stream().filter(row -> !reading.fits(row)).count();
    }

    private static List<SampleRow> rowsOf(Reading reading) {
        return reading.sample.rows.subList(reading.index, reading.sample.rows.size());
    }

    private static double remainingQuotes(Reading reading) {
        int count = 0;
        for (SampleRow row : rowsOf(reading)) {
            boolean any = false;
            for (int i = 0; i < row.columns() && row.fault == null; i++) {
                boolean enclosed = isEnclosed(row, i, '"');
                // A doubled quote within them, or quotes in the header, come only from a program that quotes.
                if ((enclosed && row.text(i).indexOf("\"\"", 1) > 0)
                        || (row == reading.top && (enclosed || isEnclosed(row, i, '\'')))) {
                    return PROOF;
                }
                any |= enclosed;
            }
            count += any ? 1 : 0;
        }
        return count == 0
                ? 0
                : Math.min(1, FIRST_QUOTED + (double) count / reading.below().size());
    }

    private static boolean isEnclosed(SampleRow row, int column, char quote) {
        String text = row.text(column);
        return !row.fields.isQuoted(column)
                && text.length() > 1
                && text.charAt(0) == quote
                && text.charAt(text.length() - 1) == quote;
    }

    private static boolean hasSpaceBeforeQuote(SampleRow row) {
        for (int i = 0; i < row.columns(); i++) {
            if (!row.fields.isQuoted(i) && row.text(i).startsWith("\"")) {
                return true;
            }
        }
        return false;
    }
}
