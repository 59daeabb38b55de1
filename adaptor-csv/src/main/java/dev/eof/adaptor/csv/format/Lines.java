package dev.eof.adaptor.csv.format;

import dev.eof.adaptor.csv.folder.OpenFile;
import java.nio.ByteBuffer;

/** Walks forward through a file's lines as bytes. The parser counts lines, and this turns its counts into offsets. */
public final class Lines {
    private final OpenFile file;
    private final ByteBuffer buffer;
    private final int unit;
    private final boolean bigEndian;
    private long bufferStart;
    private long offset;
    private long line = 1;
    private String lastEnd = "";

    public Lines(OpenFile file, Encoding encoding) {
        this(file, encoding, encoding.start());
    }

    /** Counts lines from an offset, which may lie within a line, though not within a UTF-16 or UTF-32 unit. */
    public Lines(OpenFile file, Encoding encoding, long offset) {
        byte[] lineFeed = "\n".getBytes(encoding.charset());
        this.file = file;
        this.buffer = file.newBuffer().limit(0);
        this.unit = lineFeed.length;
        this.bigEndian = lineFeed[0] == 0;
        this.offset = offset;
        this.bufferStart = offset;
    }

    /** Moves to the start of a line, or to the end of the file if it has fewer, and gives that offset. */
    public long skipTo(long wanted) {
        while (line < wanted && offset < file.size()) {
            lastEnd = skipLine();
            line++;
        }
        return offset;
    }

    public long offset() {
        return offset;
    }

    public long line() {
        return line;
    }

    /** How the line before this one ended; empty if it just stopped. */
    public String lastEnd() {
        return lastEnd;
    }

    private String skipLine() {
        while (true) {
            if (unit == 1) {
                int limit = buffer.limit();
                int i = (int) (offset - bufferStart);
                while (i < limit && (buffer.get(i) & 0xFF) > '\r') {
                    i++;
                }
                offset = bufferStart + i;
            }
            int code = peek();
            if (code < 0) {
                offset = file.size();
                return "";
            }
            offset += unit;
            if (code == '\n') {
                return "\n";
            }
            if (code == '\r') {
                boolean both = peek() == '\n';
                offset += both ? unit : 0;
                return both ? "\r\n" : "\r";
            }
        }
    }

    private int peek() {
        if (offset + unit > file.size()) {
            return -1;
        }
        if (offset + unit > bufferStart + buffer.limit()) {
            bufferStart = offset;
            file.fill(buffer, offset);
        }
        int code = 0;
        for (int i = 0; i < unit; i++) {
            code = (code << 8) | (buffer.get((int) (offset - bufferStart) + (bigEndian ? i : unit - 1 - i)) & 0xFF);
        }
        return code & Integer.MAX_VALUE;
    }
}
