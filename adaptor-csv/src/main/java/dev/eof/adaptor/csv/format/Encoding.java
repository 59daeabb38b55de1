package dev.eof.adaptor.csv.format;

import java.nio.charset.Charset;

/**
 * How a file's text is encoded.
 *
 * @param start the length of the byte-order mark
 * @param assumed whether nothing but the look of the text speaks for the charset
 */
public record Encoding(Charset charset, int start, boolean assumed) {
    /** Whether text comes back from the file as it went in. */
    public boolean holds(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= 0x7F) {
                return new String(text.getBytes(charset), charset).equals(text);
            }
        }
        return true;
    }
}
