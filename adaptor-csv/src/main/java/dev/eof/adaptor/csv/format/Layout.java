package dev.eof.adaptor.csv.format;

import dev.eof.api.UnsupportedByStoreException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How one file is written.
 *
 * @param lineEnd the header's line end, which new rows get too
 * @param data everything below the header
 */
public record Layout(
        FileSettings settings, Encoding encoding, Punctuation punctuation, Header header, String lineEnd, Span data) {
    /** The content of a new file with these columns. */
    public static byte[] newFile(FileSettings settings, List<String> names) {
        Punctuation punctuation = Punctuation.plain(settings.separator() == 0 ? ',' : settings.separator());
        Charset charset = Objects.requireNonNullElse(settings.encoding(), StandardCharsets.UTF_8);
        CsvRecord header = new CsvRecord();
        for (String name : names) {
            if (!new Encoding(charset, 0, false).holds(name)) {
                throw new UnsupportedByStoreException(charset + " cannot hold the column name '" + name
                        + "'. Change the connection setting encoding.");
            }
            header.add(name, punctuation.needsQuotes(name, true));
        }
        String mark = "\n".getBytes(charset).length > 1 ? "\uFEFF" : "";
        return (mark + "\n".repeat(Math.max(0, settings.headerLine() - 1)) + punctuation.join(header) + "\n")
                .getBytes(charset);
    }

    /** Whether a record is an empty row. */
    public boolean isBlank(CsvRecord fields) {
        return fields.isBlankFrom(0, punctuation.quotedEmptyIsNull());
    }

    /** Whether a field has quotes that it does not need, which a new value in its place then gets too. */
    public boolean isNeedlesslyQuoted(CsvRecord record, int field) {
        return record.isQuoted(field) && !punctuation.needsQuotes(record.text(field), header.width() == 1);
    }

    /** Adds a field to a record, with the quotes that this file gives it. */
    public void add(CsvRecord record, @Nullable String text, boolean wasQuoted) {
        if (text == null) {
            record.add("", punctuation.quotesAll() && punctuation.quotedEmptyIsNull());
        } else {
            record.add(
                    text, wasQuoted || punctuation.quotesAll() || punctuation.needsQuotes(text, header.width() == 1));
        }
    }
}
