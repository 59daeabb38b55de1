package dev.eof.adaptor.csv.migration;

import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Lines;
import dev.eof.adaptor.csv.format.Punctuation;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.util.List;
import java.util.SortedMap;

/** Copies a file from the top down, byte for byte except for the fields that it is told to replace or insert. */
final class FieldSplicer {
    private final Punctuation punctuation;
    private final Charset charset;
    private final CharsetDecoder decoder;
    private final int unit;
    private final Lines lines;
    private final InputStream in;
    private final OutputStream out;
    private final byte[] buffer = new byte[1 << 13];
    private long copied;

    FieldSplicer(OpenFile file, Layout layout, OutputStream out) {
        this.punctuation = layout.punctuation();
        this.charset = layout.encoding().charset();
        this.decoder = charset.newDecoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .onUnmappableCharacter(CodingErrorAction.REPLACE);
        this.unit = "\n".getBytes(charset).length;
        this.lines = new Lines(file, layout.encoding());
        this.in = new BufferedInputStream(file.stream(0, file.size()), 1 << 16);
        this.out = out;
    }

    /**
     * Edits the record that starts on a line. A short one is first given the empty fields that it needs.
     *
     * @param replaced new fields by their positions, spelled with any quotes
     * @param at the position of the first inserted field, which is behind the replaced ones
     */
    void edit(long line, CsvRecord record, SortedMap<Integer, String> replaced, int at, List<String> inserted)
            throws IOException {
        copyUpTo(lines.skipTo(line));
        long end =
                lines.skipTo(line + record.lineCount()) - (long) lines.lastEnd().length() * unit;
        byte[] bytes = in.readNBytes(Math.toIntExact(end - copied));
        copied = end;
        String text = new String(bytes, charset);
        ByteBuffer rest = ByteBuffer.wrap(bytes);
        decoder.reset();
        int fields = Math.max(inserted.isEmpty() ? 0 : at, replaced.isEmpty() ? 0 : replaced.lastKey() + 1);
        // The parser gives an empty line no field, but it has one.
        int present = Math.max(1, record.size());
        int passed = 0;
        int start = 0;
        for (int field = 0; field < Math.min(fields, present); field++) {
            int from = startOfValue(text, start, record, field);
            int to = from + lengthOf(record, field);
            String replacement = replaced.get(field);
            if (replacement != null) {
                pass(rest, from - passed, true);
                pass(rest, to - from, false);
                passed = to;
                out.write(replacement.getBytes(charset));
            }
            int separator = text.indexOf(punctuation.separator(), to);
            start = (separator < 0 ? text.length() : separator) + 1;
        }
        pass(rest, Math.max(0, start - 1 - passed), true);
        for (int field = present; field < fields; field++) {
            append(replaced.getOrDefault(field, ""));
        }
        for (String field : inserted) {
            append(field);
        }
        out.write(bytes, rest.position(), rest.remaining());
    }

    /** Spaces that belong to the punctuation stay where they are. */
    private int startOfValue(String text, int start, CsvRecord record, int field) {
        if (record.isQuoted(field)) {
            return text.indexOf(punctuation.quote(), start);
        }
        return field > 0 && punctuation.spaces() == Punctuation.Spaces.AFTER_SEPARATOR && text.startsWith(" ", start)
                ? start + 1
                : start;
    }

    private int lengthOf(CsvRecord record, int field) {
        return record.length(field)
                + (record.isQuoted(field)
                        ? 2
                                + (int) record.text(field)
                                        .chars()
                                        .filter(c -> c == punctuation.quote())
                                        .count()
                        : 0);
    }

    /** Moves past some characters. Their bytes are kept as they are, since not every byte comes back from its character. */
    private void pass(ByteBuffer bytes, int characters, boolean keep) throws IOException {
        int from = bytes.position();
        if (characters > 0) {
            decoder.decode(bytes, CharBuffer.allocate(characters), true);
        }
        if (keep) {
            out.write(bytes.array(), bytes.arrayOffset() + from, bytes.position() - from);
        }
    }

    private void append(String field) throws IOException {
        boolean padded = punctuation.spaces() == Punctuation.Spaces.AFTER_SEPARATOR;
        out.write((punctuation.separator() + (padded ? " " : "") + field).getBytes(charset));
    }

    /** Copies the rest of the file. */
    void finish() throws IOException {
        in.transferTo(out);
    }

    private void copyUpTo(long offset) throws IOException {
        while (copied < offset) {
            int count = in.readNBytes(buffer, 0, (int) Math.min(buffer.length, offset - copied));
            if (count == 0) {
                throw new EOFException();
            }
            out.write(buffer, 0, count);
            copied += count;
        }
    }
}
