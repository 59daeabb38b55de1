package dev.eof.adaptor.csv.table;

import dev.eof.access.support.Decimals;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.spelling.MissingValues;
import dev.eof.adaptor.csv.spelling.Spelling;
import dev.eof.api.ConstraintException;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Converts between one attribute's values and its field in the records of an open file. */
public final class ColumnCodec {
    public static final int LONGEST_QUOTED = 40;

    private final TableFile file;
    private final Attribute attribute;
    private final int position;
    private final Spelling spelling;
    private final int scale;
    private final boolean isKey;
    private final @Nullable Object quotedEmpty;

    /** The position is that of the field in a record, or -1 for an attribute that is the row's number. */
    ColumnCodec(TableFile file, Attribute attribute, int position, Spelling spelling) {
        this.file = file;
        this.attribute = attribute;
        this.position = position;
        this.spelling = spelling;
        this.scale = attribute.type() == ValueType.DECIMAL ? attribute.scale().orElse(-1) : -1;
        this.isKey = file.table().primaryKey().contains(attribute);
        Object empty = switch (attribute.type()) {
            case STRING -> "";
            case BYTES -> new byte[0];
            default -> null;
        };
        this.quotedEmpty = file.layout().punctuation().quotedEmptyIsNull() ? null : empty;
    }

    /** The values of some columns in a row. */
    public static @Nullable Object[] read(ColumnCodec[] columns, Row row) {
        @Nullable Object[] values = new Object[columns.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = columns[i].read(row);
        }
        return values;
    }

    public int position() {
        return position;
    }

    public boolean restsOnOtherRows() {
        return spelling.restsOnOtherRows();
    }

    /** Whether the first rows of two files show that both read this column alike. */
    public boolean plainlyReadsAs(ColumnCodec other) {
        String proven = spelling.provenAtAGlance();
        return !proven.isEmpty() && proven.equals(other.spelling.provenAtAGlance());
    }

    public @Nullable Object read(Row row) {
        if (position < 0) {
            return attribute.type().convert(row.ordinal() + 1);
        }
        CsvRecord fields = row.fields();
        Object value;
        try {
            value = parse(fields);
        } catch (IllegalArgumentException e) {
            throw contentError(
                    row,
                    "cannot read " + quote(fields.text(position), LONGEST_QUOTED) + " as " + attribute + ": "
                            + e.getMessage());
        }
        if (value == null && isKey) {
            throw contentError(
                    row,
                    "the row has no key. Fill it in or, if it holds totals or notes, set the connection setting footer");
        }
        return scale >= 0 && value instanceof BigDecimal decimal && decimal.scale() != scale
                ? Decimals.padded(decimal, scale)
                : value;
    }

    /** The value of its field as it is spelled. Throws IllegalArgumentException, saying what was expected, if it has none. */
    public @Nullable Object parse(CsvRecord fields) {
        int length = fields.length(position);
        return length > 0
                ? spelling.read(fields.chars(), fields.start(position), length)
                : (fields.isQuoted(position) ? quotedEmpty : null);
    }

    /** The text of a value, or null for an empty field. Refuses one that would not be read back as it is. */
    public @Nullable String write(@Nullable Object value) {
        if (value == null) {
            if (isKey) {
                throw new ConstraintException(
                        ConstraintException.Kind.NOT_NULL,
                        file.table().entity().name(),
                        attribute + " is part of the key",
                        null);
            }
            return position < 0
                    ? null
                    : MissingValues.wordOf(attribute.type(), file.layout().settings(), file.texts(attribute));
        }
        String text;
        try {
            text = spelling.write(value);
        } catch (IllegalArgumentException e) {
            throw refusal(String.valueOf(e.getMessage()));
        }
        Layout layout = file.layout();
        if (text.isEmpty() && quotedEmpty == null) {
            throw refusal("an empty value would be read back as null, as every \"\" in this file is. Save null, or"
                    + " set the connection setting quotedEmpty to text");
        }
        if (!layout.punctuation().holds(text)) {
            throw refusal("the file has no quotes, so a field cannot be empty text or hold the separator or a line end."
                    + " Change the value, or the file and the connection setting quote");
        }
        if (!layout.encoding().holds(text)) {
            throw refusal("the text has a character that " + layout.encoding().charset()
                    + " lacks. Remove it or, if the file is in a code page, convert the file to UTF-8");
        }
        int limit = layout.settings().maxFieldSize();
        if (text.length() > limit / 2
                && text.length() + text.chars().filter(c -> c == '"').count() > limit) {
            throw refusal("it has more than " + limit + " characters. Raise the connection setting maxFieldSize");
        }
        return text;
    }

    private UnsupportedByStoreException refusal(String reason) {
        return new UnsupportedByStoreException(
                file.file() + " cannot hold this value of " + attribute + ": " + reason + ".");
    }

    private StoreException contentError(Row row, String problem) {
        String name = file.layout().header().labels().get(position);
        return new StoreException(place(file.file(), row.line(), position, name) + ": " + problem + ".");
    }

    public static String place(OpenFile file, long line, int position, String header) {
        return file + ", line " + line + ", column " + (position + 1) + " (" + header.strip() + ")";
    }

    /** A file's text, made fit for a message. */
    public static String quote(String text, int longest) {
        String cut = text.length() > longest ? text.substring(0, longest) + "..." : text;
        return "'" + cut.replaceAll("\\p{Cc}", "?") + "'";
    }
}
