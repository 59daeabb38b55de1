package dev.eof.adaptor.jdbc.sql;

import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.IntFunction;

/**
 * A test that some columns together equal one of many keys.
 *
 * @param alias the prefix of the columns, such as {@code t0.}
 * @param columns the columns
 * @param keys their stored values; at least one key
 * @param exact whether columns whose own equality is not exact are compared through their {@link ComparisonRule#key}
 */
public record InList(String alias, List<MappedColumn> columns, List<Object[]> keys, boolean exact) {
    /** Wraps a column or a parameter in its comparison key, if the column at that position needs one. */
    public String wrap(int position, String expression) {
        ComparisonRule comparison = columns.get(position).comparison();
        return exact && comparison.equality() != ComparisonRule.Equality.NATIVE
                ? comparison.key(expression)
                : expression;
    }

    /** The left side of the test: the columns, in parentheses if there are several. */
    public String left() {
        return row(i -> exact || !columns.get(i).isSpelledByTarget()
                ? columns.get(i).value(alias)
                : alias + columns.get(i).quoted());
    }

    private String row(IntFunction<String> item) {
        StringJoiner row = columns.size() == 1 ? new StringJoiner("") : new StringJoiner(", ", "(", ")");
        for (int i = 0; i < columns.size(); i++) {
            row.add(wrap(i, item.apply(i)));
        }
        return row.toString();
    }

    /** Adds the test with a parameter for each value, and the given text around the list. */
    public void addRows(Sql sql, String before, String after) {
        sql.add(left())
                .add(" IN (")
                .add(before)
                .add(Sql.repeated(row(i -> "?"), keys.size()))
                .add(after)
                .add(")");
        List<Sql.Binder> binders =
                columns.stream().<Sql.Binder>map(column -> column::bind).toList();
        for (Object[] key : keys) {
            for (int i = 0; i < key.length; i++) {
                sql.value(binders.get(i), key[i]);
            }
        }
    }
}
