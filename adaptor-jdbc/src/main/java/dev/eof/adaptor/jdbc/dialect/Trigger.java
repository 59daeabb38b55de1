package dev.eof.adaptor.jdbc.dialect;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A trigger on a table, and what its source suggests that it does. Each answer errs on the side of yes.
 *
 * @param before whether it runs before its row is written, and so can set that row's values
 * @param onInsert whether inserts fire it
 * @param source its body; null if the database does not show it
 * @param firstArgument what its declaration hands to a general function, which is usually the column to set
 */
public record Trigger(
        boolean before,
        boolean onInsert,
        @Nullable String source,
        @Nullable String firstArgument) {
    private static final Pattern WRITE =
            Pattern.compile("(?i)(?<!')\\b(insert|update|delete|merge|replace\\s+into|call|perform|execute)\\b(?!')");

    /** Whether it may write anything but the values of its own row. */
    public boolean mayWriteRows() {
        return !before || source == null || WRITE.matcher(source).find();
    }

    /** Whether it may give a column its value in a new row. Without a source, that is assumed of any but a key. */
    boolean mayFill(String column, boolean isKey) {
        if (!before || !onInsert || source == null) {
            return before && onInsert && !isKey;
        }
        String field = "[\"`]?\\bnew[\"`]?\\s*\\.\\s*[\"`]?" + Pattern.quote(column) + "(?!\\w)[\"`]?";
        String start = "(^|[;,]|\\b(set|begin|then|else|loop))\\s*((--[^\\n]*\\n|/\\*.*?\\*/)\\s*)*+";
        return column.equals(firstArgument)
                || Pattern.compile("(?is)" + field + "\\s*:=|" + start + field
                                + "\\s*=|\\binto\\s+(strict\\s+)?([\\w.\"]+\\s*,\\s*)*" + field)
                        .matcher(source)
                        .find();
    }
}
