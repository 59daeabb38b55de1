package dev.eof.adaptor.jdbc;

import java.util.function.UnaryOperator;

/**
 * How SQL compares a column so that the answer is the one that its attribute's values would give in memory.
 *
 * @param equality how to test for equality
 * @param key wraps a column or a parameter in an expression that compares exactly
 * @param ordered whether the keys also have the right order
 */
record Comparison(Equality equality, UnaryOperator<String> key, boolean ordered) {
    static final Comparison NATIVE = new Comparison(Equality.NATIVE, UnaryOperator.identity(), true);
    static final Comparison UNORDERED = new Comparison(Equality.NATIVE, UnaryOperator.identity(), false);
    static final Comparison INEXACT = new Comparison(Equality.INEXACT, UnaryOperator.identity(), false);

    /** The ways to test for equality. */
    enum Equality {
        /** The column's own {@code =} is exact. */
        NATIVE,
        /** Its own {@code =} finds too much, so it serves the index while the keys decide. */
        NARROWING,
        /** The value is stored in lower or in upper case. */
        EITHER_CASE,
        /** Only the keys will do. */
        KEYED,
        /** Nothing is exact, so queries are left to memory. A write finds its row by the keys. */
        INEXACT
    }

    String key(String expression) {
        return key.apply(expression);
    }

    boolean isExact() {
        return equality != Equality.INEXACT;
    }
}
