package dev.eof.adaptor.csv.format;

/**
 * How a file sets its fields apart and quotes them.
 *
 * @param padded whether a space follows each separator
 * @param quotesAll whether every field is in quotes
 * @param quotedEmptyIsNull whether {@code ""} is null, and not the empty string
 */
public record Punctuation(char separator, boolean padded, boolean quotesAll, boolean quotedEmptyIsNull) {
    /** The separators that are detected, the likeliest first. */
    public static final String SEPARATORS = ",;\t|";

    public static Punctuation plain(char separator) {
        return new Punctuation(separator, false, false, false);
    }

    /** Whether text needs quotes to be read back as it is. With one column, no header shows what the separator is. */
    public boolean needsQuotes(String text, boolean onlyColumn) {
        if (text.isEmpty() || text.charAt(0) <= ' ' || text.charAt(text.length() - 1) <= ' ') {
            return true;
        }
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == separator || c == '"' || c == '\n' || c == '\r' || (onlyColumn && SEPARATORS.indexOf(c) >= 0)) {
                return true;
            }
        }
        return false;
    }

    /** A record without its line end. Each field keeps its own quoting, which a CSV writer would decide anew. */
    String join(CsvRecord fields) {
        StringBuilder text = new StringBuilder(fields.totalLength() + 16);
        for (int i = 0; i < fields.size(); i++) {
            if (i > 0) {
                text.append(separator).append(padded && !fields.isQuoted(i) ? " " : "");
            }
            if (fields.isQuoted(i)) {
                text.append('"').append(fields.text(i).replace("\"", "\"\"")).append('"');
            } else {
                text.append(fields.chars(), fields.start(i), fields.length(i));
            }
        }
        return text.toString();
    }
}
