package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.format.Encoding;
import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Guess;
import dev.eof.adaptor.csv.format.Punctuation;
import dev.eof.adaptor.csv.format.Punctuation.Spaces;
import dev.eof.adaptor.csv.format.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Puts into words what the detector concluded, other than from a setting or from the names in a model. */
final class Guesses {

    /** Separators that are too common within text to be detected. */
    private static final String RARE_SEPARATORS = "~^:!\u0001\u001f\u00a6 ";

    private final RowSource source;
    private final FileSettings settings;
    private final boolean hasModel;
    private final List<Guess> all = new ArrayList<>();

    Guesses(RowSource source, boolean hasModel) {
        this.source = source;
        this.settings = source.settings();
        this.hasModel = hasModel;
    }

    List<Guess> all() {
        return List.copyOf(all);
    }

    /** Western text is left open, since the same export is often saved as UTF-8 the next time. */
    void encoding() {
        Encoding encoding = source.encoding();
        if (encoding.assumed()) {
            all.add(new Guess(source.file() + " is not UTF-8, and is read as " + encoding.charset()
                    + ". The connection setting encoding confirms or changes that."));
        }
    }

    void linesAbove(Reading reading, Span start) {
        boolean comments = reading.sample.span.line() > start.line();
        if ((reading.index > 0 || comments) && (!hasModel || HeaderEvidence.loss(reading) == 1)) {
            long first = comments ? start.line() : reading.sample.rows.get(0).line;
            long last =
                    reading.index > 0 ? reading.above().get(reading.index - 1).nextLine() - 1 : reading.top.line - 1;
            all.add(new Guess(
                    place(first, last) + "left out as what stands above the table. If the table does not start on line "
                            + reading.top.line + ", set the connection setting headerLine."));
        }
    }

    void punctuation(Reading reading) {
        Punctuation found = reading.sample.punctuation;
        String place = source.place(reading.top.line);
        if (settings.quote() == 0 && found.quote() != '"') {
            all.add(
                    found.hasQuotes()
                            ? new Guess(
                                    place
                                            + "fields are taken to be in single quotes. The connection setting quote changes that.",
                                    Map.of("quote", "'"))
                            : withoutQuotes());
        }
        if (settings.spaces() == null && found.spaces() == Spaces.AROUND_QUOTES) {
            all.add(spacesAroundQuotes());
        }
        if (reading.width() == 1
                && settings.separator() == 0
                && !hasModel
                && !reading.body().isEmpty()) {
            RARE_SEPARATORS
                    .chars()
                    .filter(c -> timesIn(reading.top, c) > 0
                            && reading.body().stream().allMatch(row -> timesIn(row, c) >= timesIn(reading.top, c)))
                    .findFirst()
                    .ifPresent(c -> all.add(new Guess(place + "the file is read as one column. If '"
                            + Punctuation.nameOf((char) c) + "' sets its fields apart, set the connection setting"
                            + " separator.")));
        }
    }

    private static long timesIn(SampleRow row, int character) {
        return row.text(0).chars().filter(c -> c == character).count();
    }

    /** A file with no quoted field at its top has not shown yet how it quotes. */
    @Nullable
    Guess secondTry(Reading reading) {
        Punctuation found = reading.sample.punctuation;
        if (found.separator() != '\t') {
            return settings.spaces() == null && found.spaces() == Spaces.NONE && found.separator() > ' '
                    ? spacesAroundQuotes()
                    : null;
        }
        boolean open = !hasModel
                && settings.quote() == 0
                && found.hasQuotes()
                && reading.sample.rows.stream()
                        .allMatch(row -> IntStream.range(0, row.size()).noneMatch(row.fields::isQuoted));
        return open ? withoutQuotes() : null;
    }

    private Guess withoutQuotes() {
        return new Guess(
                source.file() + " is taken not to quote its fields, so quotation marks are part of the text. The"
                        + " connection setting quote changes that.",
                Map.of("quote", "none"));
    }

    private Guess spacesAroundQuotes() {
        return new Guess(
                source.file() + " has spaces around quoted fields, which are left out. The connection setting spaces"
                        + " changes that.",
                Map.of("spaces", Spaces.AROUND_QUOTES.setting()));
    }

    void header(Reading reading, boolean isHeader) {
        String place = source.place(reading.top.line);
        if (!isHeader) {
            all.add(new Guess(
                    place + "the file is taken to have no header, since this row is like the others. The connection"
                            + " setting header changes that.",
                    Map.of(
                            "header",
                            "false",
                            "separator",
                            Punctuation.nameOf(reading.sample.punctuation.separator()))));
        } else if (reading.top.hasValue()) {
            all.add(new Guess(place + "taken for the header, although it has numbers or dates. If it is data, set the"
                    + " connection setting header to false."));
        }
    }

    void subheader(List<SampleRow> rows) {
        all.add(new Guess(
                place(rows) + "left out as units or remarks under the header. If that is data, set the connection"
                        + " setting subheader to 0.",
                Map.of("subheader", "units")));
    }

    void perhapsSubheader(SampleRow row) {
        all.add(new Guess(source.place(row.line) + "read as data, although it lacks the numbers or dates that the rows"
                + " below start with. If it belongs to the header, set the connection setting subheader to 1."));
    }

    void leadingTotals(SampleRow row) {
        all.add(new Guess(
                source.place(row.line) + "read as data, although it looks like totals. Set the connection setting"
                        + " subheader to 1 to leave it out, or to 0 to confirm it."));
    }

    void quotedEmptyIsNull() {
        all.add(new Guess(
                source.file()
                        + " quotes every field, so \"\" is read as null. The connection setting quotedEmpty changes that.",
                Map.of("quotedEmpty", "null")));
    }

    void footer(Footer footer) {
        String kind = footer.hasTotals() ? "totals" : "notes";
        all.add(new Guess(
                place(footer.rows()) + "left out as " + kind + " below the table. If that is data, set the connection"
                        + " setting footer to 0.",
                Map.of("footer", kind)));
    }

    void keptAsData(@Nullable SampleRow row) {
        if (row != null && settings.footer() == null) {
            all.add(new Guess(source.place(row.line) + "read as data, although it looks like totals or a note. Set the"
                    + " connection setting footer to totals to leave it out, or to 0 to confirm it."));
        }
    }

    private String place(List<SampleRow> rows) {
        return place(rows.get(0).line, rows.get(rows.size() - 1).nextLine() - 1);
    }

    private String place(long first, long last) {
        return first == last ? source.place(first) : source.file() + ", line " + first + " to line " + last + ": ";
    }
}
