package dev.eof.access.modelfile;

import dev.eof.api.ModelException;
import dev.eof.api.internal.Limit;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** Reads the text of a model file: UTF-8, or UTF-16 as editors on Windows save it. */
public final class ModelText {
    private ModelText() {}

    public static String read(Path file) {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(Limit.MODEL_SIZE.value());
            if (in.read() >= 0) {
                throw new ModelException(file + ": " + Limit.MODEL_SIZE.refusal());
            }
        } catch (IOException e) {
            throw new ModelException(file + ": cannot be read (" + e + ")");
        }
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        try {
            String text = charsetOf(bytes).newDecoder().decode(buffer).toString();
            return text.startsWith("\uFEFF") ? text.substring(1) : text;
        } catch (CharacterCodingException e) {
            long line = 1
                    + IntStream.range(0, buffer.position())
                            .filter(i -> bytes[i] == '\n')
                            .count();
            throw new ModelException(file + ":" + line + ": this line is not UTF-8. Save the file as UTF-8.");
        }
    }

    private static Charset charsetOf(byte[] bytes) {
        if (bytes.length >= 2 && (bytes[0] == 0 || bytes[0] == (byte) 0xFE)) {
            return StandardCharsets.UTF_16BE;
        }
        return bytes.length >= 2 && (bytes[1] == 0 || bytes[0] == (byte) 0xFF)
                ? StandardCharsets.UTF_16LE
                : StandardCharsets.UTF_8;
    }
}
