package dev.eof.adaptor.csv.format;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.api.StoreException;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.Collections;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Reads every record of a part of a file, blank ones too, into one reused {@link CsvRecord}. */
public final class Parser extends AbstractBaseCsvCallbackHandler<CsvRecord> {
    private static final int READ_AT_ONCE = 1 << 14;
    private static final int BUFFER_SLACK = 1 << 16;
    private static final int MOST_FIELDS = 100_000;

    /** The text is not CSV with this punctuation, or passes a limit. */
    public static final class Malformed extends StoreException {
        private static final long serialVersionUID = 1;

        Malformed(String message) {
            super(message);
        }
    }

    private final OpenFile file;
    private final FileSettings settings;
    private final boolean padded;
    private final long firstLine;
    private final CsvRecord fields = new CsvRecord();
    private final Iterator<CsvRecord> records;

    public Parser(OpenFile file, FileSettings settings, Charset charset, Punctuation punctuation, Span span) {
        this.file = file;
        this.settings = settings;
        this.padded = punctuation.spaces() == Punctuation.Spaces.AFTER_SEPARATOR;
        this.firstLine = span.line();
        CsvReader.CsvReaderBuilder builder = CsvReader.builder()
                .fieldSeparator(punctuation.separator())
                .skipEmptyLines(false)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .quoteCharacter(punctuation.quote())
                .trimWhitespacesAroundQuotes(punctuation.spaces() != Punctuation.Spaces.NONE)
                .allowUnclosedQuote(false)
                // FastCSV overruns a buffer whose limit is not a power of two, instead of reporting the limit.
                .maxBufferSize(Integer.highestOneBit(settings.maxFieldSize() + BUFFER_SLACK) * 2);
        long length = span.to() - span.from();
        if (length == 0) {
            records = Collections.emptyIterator();
        } else if (length <= READ_AT_ONCE) {
            // A key lookup reads many short spans, for which the buffers of a stream would cost more than the parsing.
            byte[] bytes =
                    file.fill(ByteBuffer.allocate((int) length), span.from()).array();
            records = builder.build(this, new String(bytes, charset)).iterator();
        } else {
            records = builder.build(this, new InputStreamReader(file.stream(span.from(), span.to()), charset))
                    .iterator();
        }
    }

    public @Nullable CsvRecord next() {
        try {
            return records.hasNext() ? records.next() : null;
        } catch (CsvParseException e) {
            Throwable cause = e.getCause() == null ? e : e.getCause();
            if (cause instanceof StoreException failure) {
                throw failure;
            }
            if (cause instanceof Error error) {
                throw error;
            }
            if (!(cause instanceof CsvParseException)) {
                throw new StoreException("Cannot read " + file + " at line " + line() + ".", cause);
            }
            throw String.valueOf(cause.getMessage()).contains("buffer size")
                    ? fieldTooLong()
                    : malformed("a quote is not closed, or text follows the closing quote. Double each quote within a"
                            + " quoted field, or check the connection settings separator, quote and headerLine.");
        }
    }

    /** Whether the record that could not be read has more fields than any may have. */
    public boolean isOverfull() {
        return fields.size() >= MOST_FIELDS;
    }

    /** The line on which the current record starts. */
    public long line() {
        return firstLine + getStartingLineNumber() - 1;
    }

    @Override
    protected void handleBegin(long startingLineNumber) {
        fields.clear();
    }

    @Override
    protected void handleField(int index, char[] buffer, int offset, int length, boolean quoted) {
        int pad = padded && index > 0 && !quoted && length > 0 && buffer[offset] == ' ' ? 1 : 0;
        if (length - pad > settings.maxFieldSize()) {
            throw fieldTooLong();
        }
        if (index >= MOST_FIELDS) {
            throw malformed("the record has more than " + MOST_FIELDS + " fields.");
        }
        if (fields.totalLength() + 1L + length - pad > settings.maxRecordSize()) {
            throw malformed("the record has more than " + settings.maxRecordSize()
                    + " characters. The connection setting maxRecordSize raises this limit.");
        }
        fields.add(buffer, offset + pad, length - pad, quoted);
    }

    @Override
    protected CsvRecord buildRecord() {
        return fields;
    }

    private StoreException fieldTooLong() {
        return malformed("the field has more than " + settings.maxFieldSize()
                + " characters. Look for a quote that is not closed, or raise the connection setting maxFieldSize.");
    }

    private StoreException malformed(String problem) {
        return new Malformed(file + ", line " + line() + ", column " + (fields.size() + 1) + ": " + problem);
    }
}
