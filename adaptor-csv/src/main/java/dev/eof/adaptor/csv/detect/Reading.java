package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.spelling.Shape;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A sample, seen as a table that starts at one of its rows. It measures what the evidence weighs. One thread uses it. */
final class Reading {

    /** So many rows show what kind of value a column holds. */
    private static final int TELLING_ROWS = 12;

    final Sample sample;
    final int index;

    /** The header, or else the first row of data. */
    final SampleRow top;

    private final int namedWidth;
    private @Nullable List<SampleRow> body;
    private @Nullable Boolean periods;
    private int width;

    Reading(Sample sample, int index) {
        this.sample = sample;
        this.index = index;
        this.top = sample.rows.get(index);
        this.namedWidth = top.filledWidth();
    }

    List<SampleRow> above() {
        return sample.rows.subList(0, index);
    }

    List<SampleRow> below() {
        return sample.rows.subList(index + 1, sample.rows.size());
    }

    /** The rows below, without the units before them and the notes after them. */
    List<SampleRow> body() {
        if (body == null) {
            List<SampleRow> rows = below();
            int end = rows.size();
            for (int i = end - 1; i > 0 && top.size() > 1 && isLone(rows.get(i)); i--) {
                end = rows.get(i).afterGap ? i : end;
            }
            boolean hasUnits = end > 1 && SubheaderEvidence.namesUnits(rows.get(0)) && sample.coverage(top) > 0.5;
            body = rows.subList(hasUnits ? 1 : 0, end);
        }
        return body;
    }

    /** Whether a row has just one text, or one sentence that its commas have cut. */
    boolean isLone(SampleRow row) {
        return row.filled() == 1 || (row.spacing() == 1 && top.spacing() == 0 && row.filled() < namedWidth);
    }

    int width() {
        if (width == 0) {
            // R writes the name of each row first, in quotes, and has no field for those in its header.
            boolean rowNames = top.fields.isQuoted(0) && top.fields.isQuoted(top.size() - 1) && !below().isEmpty();
            for (SampleRow row : below()) {
                rowNames &= row.size() == top.size() + 1 && row.fields.isQuoted(0);
            }
            width = top.size() + (rowNames && below().stream().anyMatch(row -> row.isFilled(top.size())) ? 1 : 0);
        }
        return width;
    }

    List<String> names() {
        List<String> names = top.texts();
        if (width() > top.size()) {
            names.add(0, "");
        }
        return names;
    }

    /** Whether a row could be read under the top one. */
    boolean fits(SampleRow row) {
        return row.fault == null
                && row.fields.isBlankFrom(width(), true)
                && (row.size() >= namedWidth || sample.settings.shortRows());
    }

    /** The share of the body that fits. A row that only lacks its last fields counts half, unless a gap came first. */
    double fit() {
        double fitting = 0;
        boolean setOff = false;
        for (SampleRow row : body()) {
            setOff |= row.afterGap;
            boolean isShort = row.fault == null && row.size() > 1 && row.size() < width();
            fitting += fits(row) ? 1 : Evidence.of(isShort && !setOff) / 2;
        }
        return Evidence.share(fitting, body().size(), index == 0 || top.afterGap ? 1 : 0.5);
    }

    /** The shapes that a column has in the first rows of the body, without its gaps. */
    private List<Shape> shapesBelow(int column) {
        List<Shape> shapes = new ArrayList<>();
        for (SampleRow row : body().subList(0, Math.min(TELLING_ROWS, body().size()))) {
            if (fits(row) && row.shape(column) != Shape.EMPTY && row.shape(column) != Shape.MISSING) {
                shapes.add(row.shape(column));
            }
        }
        return shapes;
    }

    /** Whether a column holds numbers, dates or other values that no name looks like. */
    boolean holdsValues(int column) {
        List<Shape> shapes = shapesBelow(column);
        int values = 0;
        for (Shape shape : shapes) {
            values += shape.isValue() ? 1 : 0;
        }
        return values > 0 && values * 3 >= shapes.size() * 2 && shapes.get(0).isValue();
    }

    /** Whether the top row has a word, or a year, right above a column of values. */
    boolean namesValues() {
        if (body().isEmpty() || !fits(body().get(0))) {
            return false;
        }
        boolean isSeries = namesPeriods();
        int shift = width() - top.size();
        for (int i = 0; i < top.columns(); i++) {
            if ((top.shape(i) == Shape.TEXT || (isSeries && top.shape(i).isValue())) && holdsValues(i + shift)) {
                return true;
            }
        }
        return false;
    }

    /** Whether the numbers of the top row name the columns of a cross table. Under a row like itself they are data. */
    boolean namesPeriods() {
        if (periods == null) {
            SampleRow above = sample.rows.get(Math.max(0, index - 1));
            boolean underItsLike =
                    index > 0 && !top.afterGap && above.size() == top.size() && above.filled() > 2 && above.hasValue();
            periods =
                    !underItsLike && Series.namesColumns(top, body().subList(0, Math.min(TELLING_ROWS, body().size())));
        }
        return periods;
    }

    /** How much a field of the top row is a value like those below it, from 0 to 1. */
    double likeness(int column) {
        Shape own = top.shape(column);
        if (!own.isValue() || namesPeriods()) {
            return 0;
        }
        List<Shape> below = shapesBelow(column);
        if (below.isEmpty() || below.contains(own) || (own == Shape.FRACTION && below.contains(Shape.WHOLE))) {
            return 1;
        }
        // Doses or sizes may head columns of measurements.
        return own == Shape.WHOLE && below.contains(Shape.FRACTION) ? 1.0 / 3 : 0;
    }
}
