package dev.eof.adaptor.jdbc;

import java.util.List;
import java.util.StringJoiner;
import java.util.function.IntFunction;

/**
 * A test that some columns together equal one of many keys.
 *
 * @param alias the prefix of the columns, such as {@code t0.}
 * @param fields the columns
 * @param keys their stored values; at least one key
 * @param exact whether columns whose own equality is not exact are compared through their {@link Comparison#key}
 */
record InList(String alias, List<Field> fields, List<Object[]> keys, boolean exact) {
    String wrap(int position, String expression) {
        Comparison comparison = fields.get(position).comparison;
        return exact && comparison.equality() != Comparison.Equality.NATIVE ? comparison.key(expression) : expression;
    }

    /** The columns, in parentheses if there are several. */
    String left() {
        return row(i -> alias + fields.get(i).quoted);
    }

    private String row(IntFunction<String> item) {
        StringJoiner row = fields.size() == 1 ? new StringJoiner("") : new StringJoiner(", ", "(", ")");
        for (int i = 0; i < fields.size(); i++) {
            row.add(wrap(i, item.apply(i)));
        }
        return row.toString();
    }

    /** Adds the test with a parameter for each value, and the given text around the list. */
    void addRows(Sql sql, String before, String after) {
        sql.add(left())
                .add(" IN (")
                .add(before)
                .add(Sql.repeated(row(i -> "?"), keys.size()))
                .add(after)
                .add(")");
        List<Sql.Binder> binders =
                fields.stream().<Sql.Binder>map(field -> field::bind).toList();
        for (Object[] key : keys) {
            for (int i = 0; i < key.length; i++) {
                sql.value(binders.get(i), key[i]);
            }
        }
    }
}
