package dev.eof.adaptor.csv.format;

import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.api.StoreException;
import org.jspecify.annotations.Nullable;

/** The data records of a file. Empty rows are left out, except where there is one column and they may be its nulls. */
public final class Records {
    private final OpenFile file;
    private final Layout layout;
    private final Parser parser;
    private final int width;
    private final int fewest;

    public Records(OpenFile file, Layout layout, Span span) {
        this.file = file;
        this.layout = layout;
        this.parser = new Parser(file, layout.settings(), layout.encoding().charset(), layout.punctuation(), span);
        this.width = layout.header().width();
        this.fewest = layout.settings().shortRows() || width == 1
                ? 0
                : layout.header().namedWidth();
    }

    /** The next record, which is valid until the one after it is read; null after the last. */
    public @Nullable CsvRecord next() {
        CsvRecord fields = parser.next();
        while (fields != null && width > 1 && layout.isBlank(fields)) {
            fields = parser.next();
        }
        if (fields != null && fields.size() != width) {
            if (fields.size() < fewest) {
                throw misfit(
                        fields,
                        "Complete or remove it, or set the connection setting shortRows to read the rest as null,"
                                + " or footer if the table ends above it.");
            }
            if (!fields.isBlankFrom(width, true)) {
                throw misfit(
                        fields,
                        "Put quotes around text that holds the separator, or check the connection"
                                + " settings separator and headerLine.");
            }
        }
        return fields;
    }

    /** The line on which the current record starts. */
    public long line() {
        return parser.line();
    }

    private StoreException misfit(CsvRecord fields, String remedy) {
        return file.contentError(
                line(),
                "the row has " + fields.size() + (fields.size() == 1 ? " field" : " fields") + ", but the "
                        + (layout.header().isWritten() ? "header" : "first row") + " on line "
                        + layout.header().line() + " has " + width + ". " + remedy);
    }
}
