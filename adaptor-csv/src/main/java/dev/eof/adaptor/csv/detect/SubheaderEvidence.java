package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.spelling.Shape;
import java.util.List;
import java.util.regex.Pattern;

/** What speaks for a row right under the header being no data. */
enum SubheaderEvidence implements Evidence<SubheaderEvidence.Candidate> {
    /** It has no number, date or other value. */
    NO_VALUES(1),
    /** Most of its fields are units, such as {@code kg} or {@code [m/s]}. */
    UNITS(1),
    /** Wherever it has a field, the rows below have values. */
    ONLY_OVER_VALUES(1),
    /** Some of the columns that it fills hold values, or a setting says that there are units. */
    OVER_VALUES(1),
    /** It has words over the first column of values and another, as a second row of names has. */
    NAMES_AGAIN(1),
    /** It has nothing but dashes, as a line under the names has. */
    RULE(3),
    /** It is a comment, and too short for a row. */
    COMMENT(3);

    private static final double ENOUGH = 3;

    /** So many rows without a value may lie between a header and its data. */
    private static final int MOST_ROWS = 4;

    /**
     * A row, and the table that would start below it.
     *
     * @param open whether there is no model, or one that expects such rows
     */
    record Candidate(SampleRow row, Reading header, Reading rest, boolean open) {}

    /** The patterns are compiled only for a file whose first row has no value. */
    private static final class Patterns {
        static final Pattern UNIT = Pattern.compile("[(\\[].*[)\\]]|(in )?("
                + "[^\\s\\d]{0,6}[%\u2030\u00b0\u00b5\u03bc\u00b2\u00b3\\p{Sc}]\\S{0,6}"
                + "|([kcmnMG]?(m|g|s|l|L|V|A|W|Wh|J|N|Hz|Pa|B|mol)|h|min|sec|t|K|bar|hPa|dB|ppm|rpm|mph|lbs?|oz|ft|in"
                + "|deg ?[CF]?|pcs|units?|days?|years?|count|percent|EUR|USD|GBP|CHF|JPY)[23]?(/\\w{1,4})*)");
        static final Pattern RULE = Pattern.compile(":?[-=_]+:?");
    }

    private final double weight;

    SubheaderEvidence(double weight) {
        this.weight = weight;
    }

    /** How many rows under a header are no data. */
    static int count(Reading header, boolean open) {
        int count = 0;
        for (SampleRow row : header.below()) {
            if (header.width() == 1 || (header.fits(row) && row.hasValue())) {
                break;
            }
            Candidate candidate = new Candidate(row, header, restAfter(header, count), open);
            if (Evidence.total(List.of(values()), candidate) < ENOUGH) {
                break;
            }
            count++;
        }
        return count;
    }

    /** Whether the first row has no value, although the rows below start with one. */
    static boolean isDoubtful(Reading header) {
        return header.width() > 1
                && !header.below().isEmpty()
                && !header.below().get(0).hasValue()
                && restAfter(header, 0).holdsValues(0);
    }

    /** The table under one of the rows below the header, and under any next to that which have no value either. */
    private static Reading restAfter(Reading header, int position) {
        List<SampleRow> below = header.below();
        int last = position;
        while (last + 1 < Math.min(MOST_ROWS, below.size())
                && !below.get(last + 1).hasValue()) {
            last++;
        }
        return new Reading(header.sample, header.index + last + 1);
    }

    static boolean namesUnits(SampleRow row) {
        if (row.hasValue()) {
            return false;
        }
        // A dash stands where a column has no unit.
        double units = share(row, Patterns.UNIT);
        return units > 0 && units + share(row, Patterns.RULE) > 0.5;
    }

    @Override
    public double weight() {
        return weight;
    }

    @Override
    public double strength(Candidate candidate) {
        SampleRow row = candidate.row;
        return Evidence.of(
                switch (this) {
                    case NO_VALUES -> !row.hasValue() && candidate.header.fits(row);
                    case UNITS -> namesUnits(row);
                    case ONLY_OVER_VALUES -> row.filled() > 1 && overValues(candidate) == row.filled();
                    case OVER_VALUES ->
                        overValues(candidate) > 0
                                || (namesUnits(row) && candidate.header.sample.settings.subheader() != null);
                    case NAMES_AGAIN ->
                        candidate.open
                                && row.shape(0) == Shape.TEXT
                                && candidate.rest.holdsValues(0)
                                && overValues(candidate) > 1;
                    case RULE -> candidate.header.fits(row) && share(row, Patterns.RULE) == 1;
                    case COMMENT -> row.startsWithHash() && !candidate.header.fits(row);
                });
    }

    private static int overValues(Candidate candidate) {
        int count = 0;
        for (int i = 0; i < candidate.row.columns(); i++) {
            count += candidate.row.shape(i) == Shape.TEXT && candidate.rest.holdsValues(i) ? 1 : 0;
        }
        return count;
    }

    private static double share(SampleRow row, Pattern pattern) {
        int count = 0;
        for (int i = 0; i < row.columns(); i++) {
            count += row.fields.length(i) < 40 && pattern.matcher(row.text(i)).matches() ? 1 : 0;
        }
        return Evidence.share(count, row.filled(), 0);
    }
}
