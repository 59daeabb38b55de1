package dev.eof.adaptor.csv.format;

import dev.eof.adaptor.csv.folder.OpenFile;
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
final class LayoutDetector {
    private static final Pattern SEPARATOR_LINE = Pattern.compile("(?is)\"?sep=([^\"\\r\\n])\"?[,;\\t]*[\\r\\n].*");
    private static final int SEPARATOR_LINE_BYTES = 256;

    private final OpenFile file;
    private final FileSettings settings;
    private final Set<String> expected;
    private final Encoding encoding;

    LayoutDetector(OpenFile file, FileSettings settings, Collection<String> expected) {
        this.file = file;
        this.settings = settings;
        this.expected = expected.stream().map(Header::fold).collect(Collectors.toSet());
        this.encoding = Encoding.detect(file, settings.encoding());
    }

    Layout detect() {
        ByteBuffer top = file.fill(ByteBuffer.allocate(SEPARATOR_LINE_BYTES), encoding.start());
        Matcher declared = SEPARATOR_LINE.matcher(encoding.charset().decode(top));
        String separators = declared.matches() ? declared.group(1) : Dialect.SEPARATORS;
        long firstLine = Math.max(settings.headerLine(), declared.matches() ? 2 : 1);
        Span span = new Span(new Lines(file, encoding).skipTo(firstLine), file.size(), firstLine);
        Sample sample = best(settings.separator() == 0 ? separators : String.valueOf(settings.separator()), span);

        Fields names = sample.header().fields();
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
                new Dialect(sample.dialect().separator(), sample.dialect().padded(), quotesAll, emptyIsNull),
                new Header(
                        IntStream.range(0, names.size()).mapToObj(names::text).toList(), headerLine),
                lines.lastEnd().isEmpty() ? "\n" : lines.lastEnd(),
                new Span(dataStart, file.size(), lines.line()));
    }

    private Sample best(String separators, Span span) {
        List<Sample> samples = new ArrayList<>();
        for (int i = 0; i < separators.length(); i++) {
            Sample sample = sample(Dialect.plain(separators.charAt(i)), span);
            if (sample != null && sample.looksPadded()) {
                sample = sample(new Dialect(separators.charAt(i), true, false, false), span);
            }
            if (sample != null) {
                if (expected.size() > 1 && sample.matches() >= expected.size()) {
                    return sample;
                }
                samples.add(sample);
            }
        }
        if (samples.isEmpty()) {
            // Where the first record was too long for a sample, this says so.
            new Parser(file, settings, encoding.charset(), Dialect.plain(separators.charAt(0)), span, true).next();
            throw new StoreException(file + " has no header" + (settings.headerLine() > 0 ? " at its headerLine" : "")
                    + ". Restore the file, or delete it and run `eof schema --create`.");
        }
        samples.sort(Sample.BEST_FIRST);
        Sample best = samples.get(0);
        if (samples.size() > 1 && best.width() > 1 && Sample.BEST_FIRST.compare(best, samples.get(1)) == 0) {
            throw file.fault(
                    best.header().line(),
                    "the separator may be '" + best.dialect().separator() + "' or '"
                            + samples.get(1).dialect().separator() + "'. The connection setting separator decides.");
        }
        return best;
    }

    private @Nullable Sample sample(Dialect dialect, Span span) {
        Parser parser = new Parser(file, settings, encoding.charset(), dialect, span, true);
        return Sample.read(parser, dialect, expected, settings.headerLine() > 0);
    }
}
