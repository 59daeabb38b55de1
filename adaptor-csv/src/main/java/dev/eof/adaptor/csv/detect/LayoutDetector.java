package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Encoding;
import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Header;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Lines;
import dev.eof.adaptor.csv.format.Parser;
import dev.eof.adaptor.csv.format.Punctuation;
import dev.eof.adaptor.csv.format.Span;
import dev.eof.api.StoreException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds a file's layout by reading its top with each separator in turn. */
public final class LayoutDetector {
    private static final Pattern SEPARATOR_LINE = Pattern.compile("(?is)\"?sep=([^\"\\r\\n])\"?[,;\\t]*[\\r\\n].*");
    private static final int SEPARATOR_LINE_BYTES = 256;

    private final OpenFile file;
    private final FileSettings settings;
    private final Set<String> expected;
    private final Encoding encoding;

    private LayoutDetector(OpenFile file, FileSettings settings, Collection<String> expected) {
        this.file = file;
        this.settings = settings;
        this.expected = expected.stream().map(Header::fold).collect(Collectors.toSet());
        this.encoding = EncodingDetector.detect(file, settings.encoding());
    }

    /**
     * Finds how a file is written.
     *
     * @param expected names that the header probably has, which help to find it; none if there is no model
     */
    public static Layout detect(OpenFile file, FileSettings settings, Collection<String> expected) {
        return new LayoutDetector(file, settings, expected).layout();
    }

    private Layout layout() {
        ByteBuffer top = file.fill(ByteBuffer.allocate(SEPARATOR_LINE_BYTES), encoding.start());
        Matcher declared = SEPARATOR_LINE.matcher(encoding.charset().decode(top));
        String separators = declared.matches() ? declared.group(1) : Punctuation.SEPARATORS;
        long firstLine = Math.max(settings.headerLine(), declared.matches() ? 2 : 1);
        Span span = new Span(new Lines(file, encoding).skipTo(firstLine), file.size(), firstLine);
        Sample sample = best(settings.separator() == 0 ? separators : String.valueOf(settings.separator()), span);

        CsvRecord names = sample.header().fields();
        long headerLine = sample.header().line();
        Lines lines = new Lines(file, encoding);
        long dataStart = lines.skipTo(headerLine + names.lineCount());
        boolean quotesAll = sample.quotesAll();
        boolean emptyIsNull = settings.quotedEmpty() == null
                ? quotesAll
                : settings.quotedEmpty().equals("null");
        return new Layout(
                settings,
                encoding,
                new Punctuation(
                        sample.punctuation().separator(), sample.punctuation().padded(), quotesAll, emptyIsNull),
                new Header(
                        IntStream.range(0, names.size()).mapToObj(names::text).toList(), headerLine),
                lines.lastEnd().isEmpty() ? "\n" : lines.lastEnd(),
                new Span(dataStart, file.size(), lines.line()));
    }

    private Sample best(String separators, Span span) {
        List<Sample> samples = new ArrayList<>();
        for (int i = 0; i < separators.length(); i++) {
            Sample sample = sample(Punctuation.plain(separators.charAt(i)), span);
            if (sample != null && sample.looksPadded()) {
                sample = sample(new Punctuation(separators.charAt(i), true, false, false), span);
            }
            if (sample != null) {
                if (SeparatorChoice.isCertain(sample, expected)) {
                    return sample;
                }
                samples.add(sample);
            }
        }
        if (samples.isEmpty()) {
            // If the first record was too long for a sample, reading it again throws an error that says so.
            new Parser(file, settings, encoding.charset(), Punctuation.plain(separators.charAt(0)), span, true).next();
            throw new StoreException(file + " has no header" + (settings.headerLine() > 0 ? " at its headerLine" : "")
                    + ". Restore the file, or delete it and run `eof schema --create`.");
        }
        return SeparatorChoice.best(samples, file);
    }

    /** Reads the top of the file with one punctuation, and returns null if that gives no row. */
    private @Nullable Sample sample(Punctuation punctuation, Span span) {
        Parser parser = new Parser(file, settings, encoding.charset(), punctuation, span, true);
        List<SampleRow> rows = SampleRow.readTop(parser);
        if (rows.isEmpty()) {
            return null;
        }
        int header = settings.headerLine() > 0 ? 0 : HeaderChoice.among(rows, expected);
        return new Sample(
                punctuation,
                rows.get(header),
                rows.get(header).countOf(expected),
                rows.subList(header + 1, rows.size()));
    }
}
