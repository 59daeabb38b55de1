package dev.eof.adaptor.csv.format;

import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.api.StoreException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a file's text is encoded.
 *
 * @param start the length of the byte-order mark
 * @param assumed whether nothing but the look of the text speaks for the charset
 */
public record Encoding(Charset charset, int start, boolean assumed) {
    private static final List<String> MARKED = List.of("UTF-8", "UTF-32LE", "UTF-32BE", "UTF-16LE", "UTF-16BE");

    /** Finds the encoding, and checks the whole file against it. */
    static Encoding detect(OpenFile file, @Nullable Charset given) {
        byte[] head = file.fill(ByteBuffer.allocate(4), 0).array();
        if (Arrays.equals(head, new byte[] {'P', 'K', 3, 4})) {
            throw new StoreException(file + " is a workbook or a ZIP archive. Export it as CSV.");
        }
        for (String name : MARKED) {
            Charset charset = Charset.forName(name);
            byte[] mark = "\uFEFF".getBytes(charset);
            if (file.size() >= mark.length && Arrays.equals(head, 0, mark.length, mark, 0, mark.length)) {
                return new Encoding(charset, mark.length, false).checked(file);
            }
        }
        if (given != null) {
            return new Encoding(given, 0, false).checked(file);
        }
        if (file.size() >= 2 && (head[0] == 0) != (head[1] == 0)) {
            Charset charset = head[0] == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
            return new Encoding(charset, 0, false).checked(file);
        }
        Encoding utf8 = new Encoding(StandardCharsets.UTF_8, 0, false);
        HighBytes bytes = HighBytes.of(file);
        if (bytes.firstInvalid() < 0) {
            return utf8;
        }
        if (bytes.isMostlyUtf8()) {
            throw utf8.fault(file, bytes.firstInvalid(), "this is not UTF-8, as other lines are. Retype it, or set");
        }
        long foreign = HighBytes.firstNotWestern(file);
        if (foreign >= 0) {
            throw utf8.fault(file, foreign, "this is neither UTF-8 nor Western European text. Set");
        }
        return new Encoding(Charset.forName("windows-1252"), 0, true);
    }

    /** Whether text comes back from the file as it went in. */
    public boolean holds(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= 0x7F) {
                return new String(text.getBytes(charset), charset).equals(text);
            }
        }
        return true;
    }

    private Encoding checked(OpenFile file) {
        long invalid =
                charset.equals(StandardCharsets.UTF_8) ? HighBytes.of(file).firstInvalid() : firstInvalid(file);
        if (invalid >= 0) {
            throw fault(file, invalid, "this is not " + charset + ". Retype it, or remove any byte-order mark and set");
        }
        return this;
    }

    private long firstInvalid(OpenFile file) {
        CharsetDecoder decoder = charset.newDecoder();
        ByteBuffer bytes = file.newBuffer();
        CharBuffer chars = CharBuffer.allocate(bytes.capacity() + 2);
        for (long at = start; at < file.size(); at += bytes.position()) {
            file.fill(bytes, at);
            CoderResult result = decoder.decode(bytes, chars.clear(), at + bytes.limit() == file.size());
            if (result.isError()) {
                return at + bytes.position();
            }
        }
        return -1;
    }

    private StoreException fault(OpenFile file, long offset, String problem) {
        Lines lines = new Lines(file, this);
        long lineStart = start;
        while (lines.offset() <= offset && lines.offset() < file.size()) {
            lineStart = lines.offset();
            lines.skipTo(lines.line() + 1);
        }
        return file.fault(
                lines.line() - 1,
                "at byte " + (offset - lineStart + 1) + ", " + problem
                        + " the connection setting encoding to the file's code page, such as windows-1250.");
    }
}
