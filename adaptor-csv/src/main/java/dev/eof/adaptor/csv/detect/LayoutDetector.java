package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.Encoding;
import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Header;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Lines;
import dev.eof.adaptor.csv.format.Punctuation;
import dev.eof.adaptor.csv.format.Punctuation.Spaces;
import dev.eof.adaptor.csv.format.Span;
import dev.eof.api.StoreException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds a file's layout. It asks in turn for the separator, the quoting and the top row, whether that row is a header,
 * and where the data starts and ends. Each question has an enum of the {@link Evidence} that decides it.
 */
public final class LayoutDetector {

    private static final Pattern SEPARATOR_LINE = Pattern.compile("(?is)\"?sep=([^\"\\r\\n])\"?[,;\\t]*[\\r\\n].*");
    private static final int SEPARATOR_LINE_BYTES = 256;

    /** So many rows, from the top of the file, show whether it quotes every field. */
    private static final int QUOTING_ROWS = 60;

    private final OpenFile file;
    private final FileSettings settings;
    private final Encoding encoding;
    private final Expectation expectation;
    private final RowSource source;
    private final Guesses guesses;

    private LayoutDetector(OpenFile file, FileSettings settings, Expectation expectation) {
        this.file = file;
        this.settings = settings;
        this.expectation = expectation;
        this.encoding = EncodingDetector.detect(file, settings.encoding());
        this.source = new RowSource(file, settings, encoding);
        this.guesses = new Guesses(source, expectation.hasModel());
    }

    /**
     * Finds how a file is written.
     *
     * @throws StoreException if it holds no table, or can be read as either of two
     */
    public static Detection detect(OpenFile file, FileSettings settings, Expectation expectation) {
        return new LayoutDetector(file, settings, expectation).detection();
    }

    private Detection detection() {
        ByteBuffer top = file.fill(ByteBuffer.allocate(SEPARATOR_LINE_BYTES), encoding.start());
        Matcher declared = SEPARATOR_LINE.matcher(encoding.charset().decode(top));
        String separators = file.hasExtension(".tsv") ? "\t,;|" : Punctuation.SEPARATORS;
        if (settings.separator() != 0 || declared.matches()) {
            separators = settings.separator() != 0 ? String.valueOf(settings.separator()) : declared.group(1);
        }
        Span start = source.from(Math.max(settings.headerLine(), declared.matches() ? 2 : 1));
        Span pastComments = settings.headerLine() > 0 ? start : lastOfComments(start);
        guesses.encoding();
        Reading reading = new ReadingChoice(source, expectation)
                .best(separators, pastComments.equals(start) ? List.of(start) : List.of(pastComments, start));
        if (reading == null) {
            return new Detection(withoutRows(separators.charAt(0), start), List.of(), null);
        }
        if (Boolean.FALSE.equals(settings.header())
                && reading.sample.rows.stream().allMatch(SampleRow::isComment)) {
            return new Detection(withoutRows(separators.charAt(0), source.from(Long.MAX_VALUE)), List.of(), null);
        }
        if (reading.top.fault != null) {
            throw reading.top.fault;
        }
        if (settings.spaces() == null && ReadingChoice.isPadded(reading)) {
            Punctuation own = reading.sample.punctuation;
            Sample padded = new Sample(
                    source, Punctuation.of(own.separator(), own.quote(), Spaces.AFTER_SEPARATOR), reading.sample.span);
            reading = Objects.requireNonNullElse(ReadingChoice.at(reading.top.line, padded), reading);
        }
        guesses.linesAbove(reading, start);
        guesses.punctuation(reading);
        Layout layout = layout(reading, hasHeader(reading));
        layout = withoutFooter(withoutSubheader(layout, reading), reading);
        return new Detection(layout, guesses.all(), guesses.secondTry(reading));
    }

    /** A block of comments may be longer than any sample. Its last line may be the header, as some loggers write it. */
    private Span lastOfComments(Span start) {
        byte[] hash = "#".getBytes(encoding.charset());
        Lines lines = new Lines(file, encoding, start.from());
        Span last = start;
        for (long at = start.from(); at < file.size(); at = lines.offset()) {
            long line = start.line() + lines.line() - 1;
            long length = lines.skipTo(lines.line() + 1) - at;
            if (file.fill(ByteBuffer.allocate(hash.length), at).equals(ByteBuffer.wrap(hash))) {
                last = new Span(at, file.size(), line);
            } else if (length > (long) lines.lastEnd().length() * hash.length) {
                return last;
            }
        }
        return start;
    }

    private boolean hasHeader(Reading reading) {
        Boolean given = settings.header();
        if (given != null || expectation.hasModel() || settings.headerLine() > 0) {
            return given == null || given;
        }
        Verdict<Boolean> verdict = NamesEvidence.weigh(reading);
        if (verdict.rival() != null) {
            throw file.contentError(
                    reading.top.line,
                    "this may be the header, or the first row of data. The connection setting header decides: true"
                            + " or false.");
        }
        guesses.header(reading, verdict.best());
        return verdict.best();
    }

    private Layout layout(Reading reading, boolean hasHeader) {
        SampleRow top = reading.top;
        Lines lines = new Lines(file, encoding);
        long topStart = lines.skipTo(top.line);
        long topEnd = lines.skipTo(top.nextLine());
        Punctuation found = reading.sample.punctuation;
        boolean quotesAll = quotesAll(reading, true);
        // Models from before the looser rule read "" as text in such files, so only new ones follow it, by a setting.
        boolean emptyIsNull = "null".equals(settings.quotedEmpty());
        if (settings.quotedEmpty() == null && quotesAll) {
            boolean strictly = quotesAll(reading, false);
            emptyIsNull = strictly || !expectation.hasModel();
            if (emptyIsNull && !strictly) {
                guesses.quotedEmptyIsNull();
            }
        }
        return new Layout(
                settings,
                encoding,
                new Punctuation(found.separator(), found.quote(), found.spaces(), quotesAll, emptyIsNull),
                hasHeader ? Header.of(reading.names(), top.line) : Header.absent(top.size(), top.line),
                lines.lastEnd().isEmpty() ? "\n" : lines.lastEnd(),
                hasHeader ? new Span(topEnd, file.size(), lines.line()) : new Span(topStart, file.size(), top.line));
    }

    /**
     * Whether every field has quotes, even a name that needs none.
     *
     * @param loosely whether to overlook notes, totals and what follows a last separator
     */
    private static boolean quotesAll(Reading reading, boolean loosely) {
        SampleRow top = reading.top;
        int width = loosely ? top.filledWidth() : Integer.MAX_VALUE;
        List<SampleRow> rows = loosely ? reading.body() : reading.below();
        return top.fields.isQuoted(0)
                && top.texts().stream().anyMatch(name -> !reading.sample.punctuation.needsQuotes(name, true))
                && Stream.concat(Stream.of(top), rows.stream())
                        .limit(Math.max(2, QUOTING_ROWS - reading.index))
                        .filter(row -> !loosely || !FooterEvidence.hasLabel(row))
                        .allMatch(row -> IntStream.range(0, row.size())
                                .allMatch(i -> row.fields.isQuoted(i) || (i >= width && !row.isFilled(i))));
    }

    /** Only a file that is known to have no header can be a table and have no row. */
    private Layout withoutRows(char separator, Span start) {
        if (!Boolean.FALSE.equals(settings.header()) || !expectation.hasModel()) {
            throw new StoreException(file + " has no header" + (settings.headerLine() > 0 ? " at its headerLine" : "")
                    + (file.size() == 0 ? ", since it is empty" : "")
                    + ". Restore the file, or delete it and run `eof schema --create`.");
        }
        int width = expectation.names().stream()
                .map(name -> name.replaceAll("\\D", ""))
                .mapToInt(digits -> digits.isEmpty() || digits.length() > 5 ? 1 : Integer.parseInt(digits))
                .max()
                .orElse(1);
        return new Layout(
                settings,
                encoding,
                Punctuation.of(
                        separator,
                        settings.quote() == 0 ? '"' : settings.quote(),
                        Objects.requireNonNullElse(settings.spaces(), Spaces.NONE)),
                Header.absent(width, start.line()),
                "\n",
                start);
    }

    private Layout withoutSubheader(Layout layout, Reading reading) {
        String setting = settings.subheader();
        int count = setting == null || setting.equals("units")
                ? SubheaderEvidence.count(reading, setting != null || !expectation.hasModel())
                : Math.min(Integer.parseInt(setting), reading.below().size());
        if (!layout.header().isWritten()) {
            return layout;
        }
        if (count == 0) {
            if (setting == null && !expectation.hasModel() && reading.below().size() > 1) {
                SampleRow first = reading.below().get(0);
                if (SubheaderEvidence.isDoubtful(reading)) {
                    guesses.perhapsSubheader(first);
                } else if (FooterEvidence.hasPlainLabel(first)) {
                    guesses.leadingTotals(first);
                }
            }
            return layout;
        }
        List<SampleRow> rows = reading.below().subList(0, count);
        Span rest = source.from(rows.get(count - 1).nextLine());
        if (setting == null) {
            Span all = layout.data();
            if (expectation.readsAsRows().test(layout.withData(rest), new Span(all.from(), rest.from(), all.line()))) {
                return layout;
            }
            guesses.subheader(rows);
        }
        return layout.withData(rest);
    }

    private Layout withoutFooter(Layout layout, Reading reading) {
        Span all = layout.data();
        Footer footer = Footer.of(source, reading, all, expectation.hasModel());
        if (footer.rows().isEmpty()) {
            guesses.keptAsData(footer.doubtful());
            return layout;
        }
        Span below = source.from(footer.start());
        Layout above = layout.withData(new Span(all.from(), below.from(), all.line()));
        if (settings.footer() == null) {
            if (expectation.readsAsRows().test(above, below)) {
                guesses.keptAsData(footer.rows().get(0));
                return layout;
            }
            guesses.footer(footer);
        }
        return above;
    }
}
