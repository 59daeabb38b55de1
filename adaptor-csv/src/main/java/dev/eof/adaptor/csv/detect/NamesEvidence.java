package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.spelling.Shape;
import java.util.List;

/** What speaks for and against the top row of a table being names, and not the first row of data. */
enum NamesEvidence implements Evidence<Reading> {
    /** Most files have a header, and one of words above words shows no other sign. */
    USUAL(1),
    /** It has words or years right above numbers or dates. */
    NAMES_VALUES(6),
    /** Its first field is blank and the next ones are not, as over the index of a data frame. */
    BLANK_CORNER(3),
    /** Over the columns of values, it has values like theirs. */
    HOLDS_VALUES(-3),
    /** One of its fields comes again and again in the column below. */
    RECURS(-1);

    private static final double MARGIN = 0.5;

    private final double weight;

    NamesEvidence(double weight) {
        this.weight = weight;
    }

    /** Whether the top row is a header. */
    static Verdict<Boolean> weigh(Reading reading) {
        double total = Evidence.total(List.of(values()), reading);
        return new Verdict<>(total > 0, Math.abs(total) < MARGIN ? total <= 0 : null);
    }

    @Override
    public double weight() {
        return weight;
    }

    @Override
    public double strength(Reading reading) {
        return switch (this) {
            case USUAL -> 1;
            case NAMES_VALUES -> Evidence.of(reading.namesValues());
            case BLANK_CORNER ->
                Evidence.of(!reading.top.isFilled(0) && reading.body().stream().allMatch(row -> row.isFilled(0)));
            case HOLDS_VALUES -> likenessOverValues(reading);
            case RECURS -> Evidence.of(recurs(reading));
        };
    }

    private static double likenessOverValues(Reading reading) {
        double likeness = 0;
        int columns = 0;
        for (int i = 0; i < reading.top.columns(); i++) {
            if (reading.top.shape(i).isValue() && (reading.body().isEmpty() || reading.holdsValues(i))) {
                likeness += reading.likeness(i);
                columns++;
            }
        }
        return Evidence.share(likeness, columns, 0);
    }

    /** Files that were joined repeat their whole header, which says nothing against it. */
    private static boolean recurs(Reading reading) {
        SampleRow top = reading.top;
        for (int i = 0; i < top.columns(); i++) {
            int times = 0;
            for (SampleRow row : reading.body()) {
                boolean same = top.shape(i) == Shape.TEXT && row.text(i).equals(top.text(i));
                times += same && !row.texts().equals(top.texts()) ? 1 : 0;
            }
            if (times > 1) {
                return true;
            }
        }
        return false;
    }
}
