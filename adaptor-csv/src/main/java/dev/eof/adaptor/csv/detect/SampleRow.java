package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Header;
import dev.eof.adaptor.csv.format.Parser;
import dev.eof.adaptor.csv.spelling.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A record that is not empty, with what it looks like. One thread uses it. */
final class SampleRow {

    /** The first columns tell as much as all of them would. */
    static final int MOST_COLUMNS = 100;

    final CsvRecord fields;
    final long line;

    /** Whether an empty record is just above it. */
    final boolean afterGap;

    /** Why the line is no record, if it is none. Its fields are then cut at every separator. */
    final Parser.@Nullable Malformed fault;

    private final @Nullable Shape[] shapes;

    SampleRow(CsvRecord fields, long line, boolean afterGap, Parser.@Nullable Malformed fault) {
        this.fields = fields;
        this.line = line;
        this.afterGap = afterGap;
        this.fault = fault;
        this.shapes = new Shape[Math.min(fields.size(), MOST_COLUMNS)];
    }

    int size() {
        return fields.size();
    }

    /** How many of its fields are looked at. */
    int columns() {
        return shapes.length;
    }

    long nextLine() {
        return line + fields.lineCount();
    }

    String text(int column) {
        return fields.text(column).strip();
    }

    List<String> texts() {
        List<String> texts = new ArrayList<>();
        for (int i = 0; i < size(); i++) {
            texts.add(fields.text(i));
        }
        return texts;
    }

    Shape shape(int column) {
        if (column >= shapes.length) {
            return Shape.EMPTY;
        }
        Shape shape = shapes[column];
        if (shape == null) {
            shape = Shape.of(text(column));
            shapes[column] = shape;
        }
        return shape;
    }

    boolean isFilled(int column) {
        return fields.length(column) > 0 && !text(column).isEmpty();
    }

    int filled() {
        int count = 0;
        for (int i = 0; i < columns(); i++) {
            count += isFilled(i) ? 1 : 0;
        }
        return count;
    }

    int firstFilled() {
        int column = 0;
        while (column < size() - 1 && !isFilled(column)) {
            column++;
        }
        return column;
    }

    /** The size without any blank fields at the end. */
    int filledWidth() {
        int width = size();
        while (width > 0 && !isFilled(width - 1)) {
            width--;
        }
        return width;
    }

    boolean hasValue() {
        for (int i = 0; i < columns(); i++) {
            if (shape(i).isValue()) {
                return true;
            }
        }
        return false;
    }

    /** The share of its separators that a space follows, as one does the commas of a sentence. */
    double spacing() {
        int spaced = 0;
        int bare = 0;
        for (int i = 1; i < columns(); i++) {
            if (!fields.isQuoted(i) && fields.length(i) > 0) {
                bare++;
                spaced += fields.chars()[fields.start(i)] == ' ' ? 1 : 0;
            }
        }
        return Evidence.share(spaced, bare, 0);
    }

    boolean startsWithHash() {
        return fields.length(0) > 0 && fields.chars()[0] == '#';
    }

    /** A bare {@code #} or {@code #id} may well be the name of a column, but a sentence after it is a comment. */
    boolean isComment() {
        return startsWithHash() && (size() == 1 || text(0).startsWith("# ") || text(0).startsWith("##"));
    }

    /** How many of these names the row has. They are folded as {@link Header#fold} does it. */
    long countOf(Set<String> names) {
        return texts().stream()
                .map(Header::fold)
                .distinct()
                .filter(names::contains)
                .count();
    }
}
