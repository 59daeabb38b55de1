package dev.eof.adaptor.csv.format;

/**
 * How a file sets its fields apart and quotes them.
 *
 * @param quote {@link #NO_QUOTE} if quotation marks are text like any other
 * @param quotesAll whether every field is in quotes
 * @param quotedEmptyIsNull whether {@code ""} is null, and not the empty string
 */
public record Punctuation(char separator, char quote, Spaces spaces, boolean quotesAll, boolean quotedEmptyIsNull) {

    /** The separators that are detected, the likeliest first. */
    public static final String SEPARATORS = ",;\t|";

    /** The parser needs some quote, and no field starts with the second half of a surrogate pair. */
    public static final char NO_QUOTE = Character.MIN_LOW_SURROGATE;

    /** Which spaces belong to the punctuation, and not to a field. */
    public enum Spaces {
        NONE("text"),
        AROUND_QUOTES("aroundQuotes"),
        /** One after each separator, and any around quotes. */
        AFTER_SEPARATOR("afterSeparator");

        private final String setting;

        Spaces(String setting) {
            this.setting = setting;
        }

        /** Its value in the setting {@code spaces}. */
        public String setting() {
            return setting;
        }
    }

    public static Punctuation of(char separator, char quote, Spaces spaces) {
        return new Punctuation(separator, quote, spaces, false, false);
    }

    /** A separator as the setting {@code separator} spells it. */
    public static String nameOf(char separator) {
        return switch (separator) {
            case '\t' -> "tab";
            case ' ' -> "space";
            default -> String.valueOf(separator);
        };
    }

    public boolean hasQuotes() {
        return quote != NO_QUOTE;
    }

    /** Whether a field can hold some text at all, which without quotes it may not. */
    public boolean holds(String text) {
        return hasQuotes()
                || (!text.isEmpty() && text.chars().noneMatch(c -> c == separator || c == '\n' || c == '\r'));
    }

    /** Whether text needs quotes to be read back as it is. With one column, no header shows what the separator is. */
    public boolean needsQuotes(String text, boolean onlyColumn) {
        if (!hasQuotes()) {
            return false;
        }
        if (text.isEmpty() || text.charAt(0) <= ' ' || text.charAt(text.length() - 1) <= ' ') {
            return true;
        }
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == separator || c == quote || c == '\n' || c == '\r' || (onlyColumn && SEPARATORS.indexOf(c) >= 0)) {
                return true;
            }
        }
        return false;
    }

    /** A record without its line end. Each field keeps its own quoting, which a CSV writer would decide anew. */
    String join(CsvRecord fields) {
        StringBuilder text = new StringBuilder(fields.totalLength() + 16);
        String mark = String.valueOf(quote);
        for (int i = 0; i < fields.size(); i++) {
            if (i > 0) {
                text.append(separator).append(spaces == Spaces.AFTER_SEPARATOR && !fields.isQuoted(i) ? " " : "");
            }
            if (fields.isQuoted(i)) {
                text.append(quote)
                        .append(fields.text(i).replace(mark, mark.repeat(2)))
                        .append(quote);
            } else {
                text.append(fields.chars(), fields.start(i), fields.length(i));
            }
        }
        return text.toString();
    }
}
