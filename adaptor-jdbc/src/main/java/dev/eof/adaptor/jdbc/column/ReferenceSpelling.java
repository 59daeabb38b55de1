package dev.eof.adaptor.jdbc.column;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Ties the spelling of a foreign key's column to that of the row that it refers to.
 *
 * @param value given the prefix of the holder's columns, the expression for the value as its target spells it; null if
 *     the column's own spelling is shown
 * @param narrows whether the column's own {@code =} finds every row that refers to a value
 * @param parameter the expression around one {@code ?} that a write stores in the column
 */
public record ReferenceSpelling(@Nullable UnaryOperator<String> value, boolean narrows, String parameter) {
    /** The spelling of a column that is read and written as it stands. */
    public static final ReferenceSpelling NONE = new ReferenceSpelling(null, false, "?");
}
