package dev.eof.adaptor.csv.format;

import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.api.spi.Cursor;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Copies a file byte for byte, except for the records that it is told to replace, drop or add, from the top down. */
public final class Rewriter {
    /** These many bytes hold a line end in any encoding, and only whole units of UTF-16 and UTF-32. */
    private static final int LINE_END_BYTES = 8;

    private final OpenFile file;
    private final Layout layout;
    private final OutputStream out;
    private final Lines lines;
    private long copied;

    /** How the last line that was written ends. */
    private String lastEnd;

    public Rewriter(OpenFile file, Layout layout, OutputStream out) {
        this.file = file;
        this.layout = layout;
        this.out = out;
        this.lines = new Lines(file, layout.encoding());
        this.lastEnd = layout.lineEnd();
    }

    /** Puts a record, or nothing, in the place of some lines. It ends as the last of them did. */
    public void replace(long line, int lineCount, @Nullable CsvRecord record) throws IOException {
        lines.skipTo(line);
        copyUpTo(lines);
        copied = lines.skipTo(line + lineCount);
        if (record != null) {
            write(record, lines.lastEnd());
        }
    }

    /** Copies the rest of the file, and adds records at the end of its table. */
    public void finish(Cursor<CsvRecord> added) throws IOException {
        long end = layout.data().to();
        // The lines on the way need no counting.
        Lines last = new Lines(file, layout.encoding(), Math.max(lines.offset(), end - LINE_END_BYTES));
        while (last.offset() < end) {
            last.skipTo(last.line() + 1);
        }
        copyUpTo(last);
        for (CsvRecord record = added.next(); record != null; record = added.next()) {
            if (lastEnd.isEmpty()) {
                lastEnd = layout.lineEnd();
                out.write(lastEnd.getBytes(layout.encoding().charset()));
            }
            write(record, layout.lineEnd());
        }
        copyUpTo(file.size());
    }

    private void copyUpTo(Lines place) throws IOException {
        if (place.offset() > Math.max(copied, layout.encoding().start())) {
            lastEnd = place.lastEnd();
        }
        copyUpTo(place.offset());
    }

    private void copyUpTo(long end) throws IOException {
        if (end > copied) {
            file.stream(copied, end).transferTo(out);
            copied = end;
        }
    }

    private void write(CsvRecord record, String end) throws IOException {
        String text = layout.punctuation().join(record);
        String ending = text.isEmpty() && end.isEmpty() ? layout.lineEnd() : end;
        // An empty line must not melt into the line end above it.
        lastEnd = text.isEmpty() && lastEnd.equals("\r") && ending.equals("\n") ? "\r\n" : ending;
        out.write((text + lastEnd).getBytes(layout.encoding().charset()));
    }
}
