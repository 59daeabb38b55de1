package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.spelling.Shape;
import dev.eof.api.spi.Cursor;

/** Tells whether the numbers of a row sum up the columns above it. Either decimal mark may be the right one. */
final class ColumnSums {

    private static final String MARKS = ".,";

    /** Spreadsheets add before they round, so a total may be a little off. */
    private static final double TOLERANCE = 1e-3;

    private ColumnSums() {}

    /** One column is enough, since others may hold rates. With a label it may be a mean; without, it takes three rows. */
    static boolean match(SampleRow totals, Cursor<SampleRow> rows, boolean labelled) {
        double[][] sums = new double[totals.columns()][MARKS.length()];
        long count = 0;
        for (SampleRow row = rows.next(); row != null && row.line < totals.line; row = rows.next()) {
            if (FooterEvidence.hasPlainLabel(row)) {
                continue;
            }
            count++;
            for (int i = 0; i < sums.length; i++) {
                for (int mark = 0; mark < MARKS.length() && totals.shape(i).isNumber(); mark++) {
                    sums[i][mark] += Shape.amountOf(row.text(i), MARKS.charAt(mark));
                }
            }
        }
        int matching = 0;
        for (int i = 0; i < sums.length; i++) {
            boolean matches = false;
            for (int mark = 0; mark < MARKS.length(); mark++) {
                double total = Shape.amountOf(totals.text(i), MARKS.charAt(mark));
                matches |= isNear(sums[i][mark], total) || (labelled && isNear(sums[i][mark] / count, total));
            }
            matching += matches ? 1 : 0;
        }
        return matching > 0 && (labelled || count >= 3);
    }

    private static boolean isNear(double sum, double total) {
        return total != 0 && Math.abs(sum - total) <= Math.abs(total) * TOLERANCE;
    }
}
