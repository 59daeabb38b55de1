package dev.eof.adaptor.csv.format;

import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.api.UnsupportedByStoreException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How one file is written.
 *
 * @param lineEnd that of the header, which new rows get too
 * @param data everything below the header
 */
public record Layout(
        FileSettings settings, Encoding encoding, Dialect dialect, Header header, String lineEnd, Span data) {
    /**
     * Looks at a file.
     *
     * @param expected names that the header probably has, which help to find it; none if there is no model
     */
    public static Layout detect(OpenFile file, FileSettings settings, Collection<String> expected) {
        return new LayoutDetector(file, settings, expected).detect();
    }

    /** The content of a new file with these columns. */
    public static byte[] newFile(FileSettings settings, List<String> names) {
        Dialect dialect = Dialect.plain(settings.separator() == 0 ? ',' : settings.separator());
        Charset charset = Objects.requireNonNullElse(settings.encoding(), StandardCharsets.UTF_8);
        Fields header = new Fields();
        for (String name : names) {
            if (!new Encoding(charset, 0, false).holds(name)) {
                throw new UnsupportedByStoreException(charset + " cannot hold the column name '" + name
                        + "'. Change the connection setting encoding.");
            }
            header.add(name, dialect.needsQuotes(name, true));
        }
        String mark = "\n".getBytes(charset).length > 1 ? "\uFEFF" : "";
        return (mark + "\n".repeat(Math.max(0, settings.headerLine() - 1)) + dialect.join(header) + "\n")
                .getBytes(charset);
    }

    /** Whether a record is an empty row. */
    public boolean isBlank(Fields fields) {
        return fields.isBlankFrom(0, dialect.quotedEmptyIsNull());
    }

    /** Whether a field has quotes that it does not need, which a new value in its place then gets too. */
    public boolean isNeedlesslyQuoted(Fields record, int field) {
        return record.isQuoted(field) && !dialect.needsQuotes(record.text(field), header.width() == 1);
    }

    /** Adds a field to a record, with the quotes that this file gives it. */
    public void add(Fields record, @Nullable String text, boolean wasQuoted) {
        if (text == null) {
            record.add("", dialect.quotesAll() && dialect.quotedEmptyIsNull());
        } else {
            record.add(text, wasQuoted || dialect.quotesAll() || dialect.needsQuotes(text, header.width() == 1));
        }
    }
}
