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
 * @param data the rows of the table, without what stands above and below them
 */
public record Layout(
        FileSettings settings, Encoding encoding, Punctuation punctuation, Header header, String lineEnd, Span data) {
    /** The content of a new file with these columns. */
    public static byte[] newFile(FileSettings settings, List<String> names) {
        Punctuation punctuation = Punctuation.of(
                settings.separator() == 0 ? ',' : settings.separator(),
                settings.quote() == 0 ? '"' : settings.quote(),
                Objects.requireNonNullElse(settings.spaces(), Punctuation.Spaces.NONE));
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
        String row = Boolean.FALSE.equals(settings.header()) ? "" : punctuation.join(header) + "\n";
        return (mark + "\n".repeat(Math.max(0, settings.headerLine() - 1)) + row).getBytes(charset);
    }

    /** The same layout, with other settings for its values. */
    public Layout withSettings(FileSettings other) {
        return new Layout(other, encoding, punctuation, header, lineEnd, data);
    }

    public Layout withPunctuation(Punctuation other) {
        return new Layout(settings, encoding, other, header, lineEnd, data);
    }

    /** The same layout, with another part of the file for its rows. */
    public Layout withData(Span rows) {
        return new Layout(settings, encoding, punctuation, header, lineEnd, rows);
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
