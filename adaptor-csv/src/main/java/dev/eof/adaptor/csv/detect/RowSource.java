package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Encoding;
import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Lines;
import dev.eof.adaptor.csv.format.Parser;
import dev.eof.adaptor.csv.format.Punctuation;
import dev.eof.adaptor.csv.format.Span;
import dev.eof.api.spi.Cursor;
import org.jspecify.annotations.Nullable;

/** A file whose layout is not known yet, and which is therefore read in ways that may be wrong. */
record RowSource(OpenFile file, FileSettings settings, Encoding encoding) {

    /** A quote that is not closed costs a read up to the largest field, so few are put up with. */
    private static final int MOST_FAULTS = 8;

    /** The file from a line to its end. */
    Span from(long line) {
        Lines lines = new Lines(file, encoding);
        return new Span(lines.skipTo(line), file.size(), lines.line());
    }

    /** The start of a message about a line. */
    String place(long line) {
        return file + ", line " + line + ": ";
    }

    /** The rows that are not empty. A line that cannot be parsed is a row with a fault, and several end the rows. */
    Rows rows(Punctuation punctuation, Span span) {
        return new Rows(punctuation, span);
    }

    /** Reads on after a fault. */
    final class Rows implements Cursor<SampleRow> {

        private final Punctuation punctuation;
        private Span span;
        private Parser parser;
        private int faults;

        private Rows(Punctuation punctuation, Span span) {
            this.punctuation = punctuation;
            this.span = span;
            this.parser = parser(punctuation, span);
        }

        /** Whether the rows ended before the file did. */
        boolean gaveUp() {
            return faults >= MOST_FAULTS;
        }

        @Override
        public @Nullable SampleRow next() {
            boolean gap = false;
            try {
                for (CsvRecord fields = gaveUp() ? null : parser.next(); fields != null; fields = parser.next()) {
                    if (!fields.isBlankFrom(0, true)) {
                        return new SampleRow(fields.copy(), parser.line(), gap, null);
                    }
                    gap = true;
                }
                return null;
            } catch (Parser.Malformed fault) {
                return faulty(fault, gap);
            }
        }

        private SampleRow faulty(Parser.Malformed fault, boolean gap) {
            long line = parser.line();
            if (parser.isOverfull() && line == span.line() && faults == 0) {
                throw fault;
            }
            Lines lines = new Lines(file, encoding, span.from());
            long start = lines.skipTo(line - span.line() + 1);
            long end = lines.skipTo(lines.line() + 1);
            span = new Span(end, span.to(), line + 1);
            parser = parser(punctuation, span);
            faults++;
            return new SampleRow(cut(new Span(start, end, line)), line, gap, fault);
        }

        private CsvRecord cut(Span line) {
            CsvRecord fields = null;
            try {
                fields = parser(
                                Punctuation.of(punctuation.separator(), Punctuation.NO_QUOTE, punctuation.spaces()),
                                line)
                        .next();
            } catch (Parser.Malformed tooLong) {
                // The fault of the row says so already.
            }
            if (fields == null) {
                fields = new CsvRecord();
                fields.add("?", false);
            }
            return fields;
        }
    }

    private Parser parser(Punctuation punctuation, Span span) {
        return new Parser(file, settings, encoding.charset(), punctuation, span);
    }
}
