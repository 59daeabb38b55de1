package dev.eof.adaptor.csv.detect;

import java.util.List;
import java.util.stream.IntStream;

/** What speaks for and against a row as the start of the table. */
enum HeaderEvidence implements Evidence<Reading> {
    /** The rows below are as wide as it is. */
    ROWS_FIT(4),
    /** It has a field for each column that is in use. */
    COVERS_THE_COLUMNS(3),
    /** It has words right above numbers or dates, which counts as far as it covers the columns. */
    NAMES_VALUES(3),
    /** Its fields are values like those below them. */
    HOLDS_VALUES(-4),
    /** It is the next row, or a fuller one further down, that has words above numbers or dates. */
    NAMES_COME_LATER(-2),
    IS_A_COMMENT(-2),
    /** Something stands above it. */
    IS_NOT_FIRST(-0.75),
    /** What stands above it looks like a row of the table, which would be lost. */
    LOSES_A_ROW(-6),
    /** What stands above it is a longer table of its own, with names over rows of values. */
    FOLLOWS_A_TABLE(-6);

    private static final double MARGIN = 0.5;

    /** How much a row above counts as lost if it is set off by an empty row, or reads as a sentence. */
    private static final double SET_APART = 0.15;

    /** How much a row of names counts as lost even if it has too few of them. */
    private static final double SHORT_HEADER = 0.7;

    private static final double MOST_COLUMNS = 0.6;
    private static final int TABLE_ROWS = 3;

    private final double weight;

    HeaderEvidence(double weight) {
        this.weight = weight;
    }

    static Verdict<Reading> weigh(Sample sample) {
        return Verdict.among(sample.readings(), List.of(values()), MARGIN, (one, other) -> true);
    }

    @Override
    public double weight() {
        return weight;
    }

    @Override
    public double strength(Reading reading) {
        return switch (this) {
            case ROWS_FIT -> reading.fit();
            case COVERS_THE_COLUMNS -> reading.sample.coverage(reading.top);
            case NAMES_VALUES -> reading.namesValues() ? reading.sample.coverage(reading.top) : 0;
            case HOLDS_VALUES -> shareOfValues(reading);
            case NAMES_COME_LATER -> Evidence.of(namesComeLater(reading));
            case IS_A_COMMENT -> Evidence.of(reading.top.isComment());
            case IS_NOT_FIRST -> Evidence.of(reading.index > 0);
            case LOSES_A_ROW -> loss(reading);
            case FOLLOWS_A_TABLE -> Evidence.of(followsATable(reading));
        };
    }

    private static double shareOfValues(Reading reading) {
        double values = 0;
        for (int i = 0; i < reading.top.columns(); i++) {
            values += reading.likeness(i);
        }
        return Evidence.share(values, reading.top.filled(), 0);
    }

    private static boolean followsATable(Reading reading) {
        for (int i = 0; i + Math.max(TABLE_ROWS, reading.below().size() + 1) < reading.index; i++) {
            List<SampleRow> rows = reading.sample.rows.subList(i + 1, i + 1 + TABLE_ROWS);
            SampleRow names = reading.sample.rows.get(i);
            if (names.filled() > 1
                    && !names.hasValue()
                    && !names.isComment()
                    && rows.stream().allMatch(row -> row.size() == names.size() && row.hasValue() && !row.afterGap)
                    && hasEvenColumn(rows)) {
                return true;
            }
        }
        return false;
    }

    /** The details of an export have a date here and a count there, where a table has one kind of value. */
    private static boolean hasEvenColumn(List<SampleRow> rows) {
        SampleRow first = rows.get(0);
        return IntStream.range(0, first.columns())
                .anyMatch(
                        i -> first.shape(i).isValue() && rows.stream().allMatch(row -> row.shape(i) == first.shape(i)));
    }

    private static boolean namesComeLater(Reading reading) {
        List<SampleRow> below = reading.namesValues() ? List.of() : reading.below();
        for (int i = 0; i < below.size(); i++) {
            if (i == 0
                    || (below.get(i).filled() > reading.top.filled()
                            && !below.get(i).hasValue())) {
                Reading later = new Reading(reading.sample, reading.index + 1 + i);
                if (later.namesValues() && shareOfValues(later) == 0) {
                    return true;
                }
            }
        }
        return false;
    }

    /** How much the likeliest of the rows above belongs to the table. */
    static double loss(Reading reading) {
        double most = 0;
        boolean setOff = reading.top.afterGap;
        for (int i = reading.index - 1; i >= 0 && most < 1; i--) {
            SampleRow row = reading.sample.rows.get(i);
            double coverage = reading.sample.coverage(row);
            boolean foreign = row.isComment() || (!reading.fits(row) && (setOff || row.hasValue()));
            double likeness = foreign ? 0 : Math.max(0, coverage * 2 - 1);
            if (setOff || row.startsWithHash() || (row.spacing() == 1 && reading.top.spacing() == 0)) {
                likeness *= SET_APART;
            } else if (!foreign && coverage >= MOST_COLUMNS && row.filled() > 1 && !row.hasValue()) {
                likeness = Math.max(likeness, SHORT_HEADER);
            }
            most = Math.max(most, likeness);
            setOff |= row.afterGap;
        }
        return most;
    }
}
