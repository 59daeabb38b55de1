package dev.eof.adaptor.csv.survey;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Guess;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Records;
import dev.eof.adaptor.csv.spelling.ColumnTexts;
import dev.eof.adaptor.csv.spelling.Spelling;
import dev.eof.adaptor.csv.spelling.TypeGuess;
import dev.eof.adaptor.csv.table.ColumnCodec;
import dev.eof.api.StoreException;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What introspection learns of one column: first from the shapes of all its fields, and then from their values. */
final class ColumnSurvey implements ColumnTexts {
    private final OpenFile file;
    private Layout layout;
    private final int position;
    private final List<ColumnSurvey> neighbours;
    private final TypeGuess guess;
    private final Map<List<Object>, Object> findings = new HashMap<>();
    private @Nullable Spelling spelling;
    private boolean hasText;

    /** How many bits the largest whole number needs; at least 64 once a number is not whole. */
    private int bits;

    private @Nullable BigDecimal last;
    private boolean counts = true;

    /** The neighbours are the file's named columns. That list must be complete before a value is read. */
    ColumnSurvey(OpenFile file, Layout layout, int position, List<ColumnSurvey> neighbours) {
        this.file = file;
        this.layout = layout;
        this.position = position;
        this.neighbours = neighbours;
        this.guess = new TypeGuess(layout, header());
    }

    void seeShape(CsvRecord fields, long line) {
        if (isEmptyLine(fields)) {
            return;
        }
        guess.see(fields, position, line);
        hasText |= fields.length(position) > 0;
    }

    /** In a file of one column, an empty line is a row only if that column cannot be the key. */
    boolean isEmptyLine(CsvRecord fields) {
        return layout.header().width() == 1 && layout.isBlank(fields);
    }

    void seeValue(CsvRecord fields, long line) {
        if (read(fields, line) instanceof BigDecimal number) {
            bits = Math.max(bits, bitsOf(number));
            counts = counts && (last == null || number.compareTo(last) > 0);
            last = number;
        }
    }

    /** Data frames write a whole number as 3.0, but 3.00 is an amount. */
    private static int bitsOf(BigDecimal number) {
        boolean whole = number.scale() == 0
                || (number.scale() == 1 && number.stripTrailingZeros().scale() <= 0);
        return whole ? number.toBigInteger().bitLength() : Long.SIZE;
    }

    String header() {
        return layout.header().labels().get(position);
    }

    /** Whether the column has neither a name nor a value, as that after a last separator. */
    boolean isVoid() {
        return !hasText && layout.header().names().get(position).isBlank();
    }

    boolean isFirst() {
        return neighbours.get(0) == this;
    }

    /** Whether its values are whole numbers that only rise, as those of a counter do. */
    boolean counts() {
        return counts && (type() == ValueType.INT || type() == ValueType.LONG);
    }

    /** Starts the reading of values anew, with other settings. */
    void restart(Layout settled) {
        layout = settled;
        spelling = null;
        bits = 0;
        last = null;
        counts = true;
    }

    boolean hasGaps() {
        return guess.hasGaps();
    }

    /** The column's type. Which type of number it is shows only once every value has been seen. */
    ValueType type() {
        if (guess.type() != ValueType.DECIMAL || bits >= Long.SIZE) {
            return guess.type();
        }
        return bits < Integer.SIZE ? ValueType.INT : ValueType.LONG;
    }

    /** Any column can be read as text, and codes that are all digits as numbers too. */
    ColumnDescription describe() {
        ValueType type = type();
        ValueType ofText = guess.isAllDigits() ? ValueType.LONG : null;
        return ColumnDescription.of(header(), type)
                .withTypes(type, type == ValueType.STRING ? ofText : ValueType.STRING);
    }

    List<Guess> guesses() {
        List<Guess> guesses = new ArrayList<>(guess.guesses(this::place));
        String written = layout.header().names().get(position);
        if (!written.isBlank() && !written.equals(header())) {
            guesses.add(new Guess(place(layout.header().line()) + ": the name is numbered, since it is not the only "
                    + ColumnCodec.quote(written, ColumnCodec.LONGEST_QUOTED) + "."));
        }
        return guesses;
    }

    @Nullable
    Guess guessOfMarks() {
        return guess.guessOfMarks(place(layout.header().line()));
    }

    String place(long line) {
        return ColumnCodec.place(file, line, position, header());
    }

    /** The file's records, from the first. */
    Records records() {
        return new Records(file, layout, layout.data());
    }

    @Nullable
    Object read(CsvRecord fields, long line) {
        if (spelling == null) {
            spelling = Spelling.of(guess.type(), layout, this, this::kin);
        }
        try {
            int length = fields.length(position);
            return length == 0 ? null : spelling.read(fields.chars(), fields.start(position), length);
        } catch (IllegalArgumentException e) {
            throw new StoreException(
                    place(line) + ": cannot read "
                            + ColumnCodec.quote(fields.text(position), ColumnCodec.LONGEST_QUOTED) + ": "
                            + e.getMessage() + ".",
                    e);
        }
    }

    private List<ColumnTexts> kin() {
        return neighbours.stream()
                .filter(other -> Spelling.areKin(guess.type(), other.guess.type()))
                .map(ColumnTexts.class::cast)
                .toList();
    }

    @Override
    public <T> T survey(Class<T> finding, boolean whole, Function<Cursor<String>, T> survey) {
        return finding.cast(findings.computeIfAbsent(
                List.of(finding, whole), unused -> survey.apply(ColumnTexts.of(records(), position, whole))));
    }
}
