package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.Encoding;
import dev.eof.adaptor.csv.format.Lines;
import dev.eof.api.StoreException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds a file's encoding: from its byte-order mark, or else from the settings, or else from the look of its bytes. */
final class EncodingDetector {
    private static final List<String> MARKED = List.of("UTF-8", "UTF-32LE", "UTF-32BE", "UTF-16LE", "UTF-16BE");

    private static final byte[] GZIP = {0x1f, (byte) 0x8b};

    private EncodingDetector() {}

    /** Finds the encoding, and checks the whole file against it. */
    static Encoding detect(OpenFile file, @Nullable Charset given) {
        byte[] head = file.fill(ByteBuffer.allocate(4), 0).array();
        if (Arrays.equals(head, new byte[] {'P', 'K', 3, 4})) {
            throw new StoreException(file + " is a workbook or a ZIP archive. Export it as CSV.");
        }
        if (head[0] == GZIP[0] && head[1] == GZIP[1]) {
            throw new StoreException(file + " is gzipped. Add .gz to its name.");
        }
        for (String name : MARKED) {
            Charset charset = Charset.forName(name);
            byte[] mark = "\uFEFF".getBytes(charset);
            if (file.size() >= mark.length && Arrays.equals(head, 0, mark.length, mark, 0, mark.length)) {
                return checked(file, new Encoding(charset, mark.length, false));
            }
        }
        if (given != null) {
            return checked(file, new Encoding(given, 0, false));
        }
        if (file.size() >= 2 && (head[0] == 0) != (head[1] == 0)) {
            Charset charset = head[0] == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
            return checked(file, new Encoding(charset, 0, false));
        }
        Encoding utf8 = new Encoding(StandardCharsets.UTF_8, 0, false);
        HighBytes bytes = HighBytes.of(file);
        if (bytes.firstInvalid() < 0) {
            return utf8;
        }
        long foreign = bytes.isMostlyUtf8() ? bytes.firstInvalid() : HighBytes.firstNotWestern(file);
        if (foreign >= 0 || bytes.standTogether()) {
            CodePages pages = CodePages.of(
                    file, bytes.firstInvalid(), charset -> firstInvalid(file, new Encoding(charset, 0, true)) < 0);
            Charset sure = pages.sure();
            if (sure != null) {
                return new Encoding(sure, 0, true);
            }
            if (foreign >= 0) {
                throw badByte(
                        file,
                        utf8,
                        foreign,
                        "this is not UTF-8, and the file is not plainly in one code page. Retype it, or set",
                        pages.possible());
            }
        }
        return new Encoding(Charset.forName("windows-1252"), 0, true);
    }

    private static Encoding checked(OpenFile file, Encoding encoding) {
        Charset charset = encoding.charset();
        long invalid = charset.equals(StandardCharsets.UTF_8)
                ? HighBytes.of(file).firstInvalid()
                : firstInvalid(file, encoding);
        if (invalid >= 0) {
            throw badByte(
                    file,
                    encoding,
                    invalid,
                    "this is not " + charset + ". Retype it, or remove any byte-order mark and set",
                    List.of());
        }
        return encoding;
    }

    /** The offset of the first byte that the charset cannot decode, or -1. */
    private static long firstInvalid(OpenFile file, Encoding encoding) {
        CharsetDecoder decoder = encoding.charset().newDecoder();
        ByteBuffer bytes = file.newBuffer();
        CharBuffer chars = CharBuffer.allocate(bytes.capacity() + 2);
        for (long at = encoding.start(); at < file.size(); at += bytes.position()) {
            file.fill(bytes, at);
            CoderResult result = decoder.decode(bytes, chars.clear(), at + bytes.limit() == file.size());
            if (result.isError()) {
                return at + bytes.position();
            }
        }
        return -1;
    }

    private static StoreException badByte(
            OpenFile file, Encoding encoding, long offset, String problem, List<Charset> possible) {
        Lines lines = new Lines(file, encoding);
        long lineStart = encoding.start();
        while (lines.offset() <= offset && lines.offset() < file.size()) {
            lineStart = lines.offset();
            lines.skipTo(lines.line() + 1);
        }
        return file.contentError(
                lines.line() - 1,
                "at byte " + (offset - lineStart + 1) + ", " + problem
                        + " the connection setting encoding to the file's code page"
                        + Stream.concat(possible.stream().map(Charset::name), Stream.of("windows-1250."))
                                .collect(Collectors.joining(" or ", ", such as ", "")));
    }
}
