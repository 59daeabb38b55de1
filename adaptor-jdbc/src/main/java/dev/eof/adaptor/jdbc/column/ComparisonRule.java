package dev.eof.adaptor.jdbc.column;

import dev.eof.api.Qualifier;
import java.util.function.UnaryOperator;

/**
 * How SQL compares a column so that the answer is the one that its attribute's values would give in memory.
 *
 * @param equality how to test for equality
 * @param key wraps a column or a parameter in an expression that compares exactly
 * @param ordered whether the keys also have the right order
 */
public record ComparisonRule(Equality equality, UnaryOperator<String> key, boolean ordered) {
    public static final ComparisonRule NATIVE = new ComparisonRule(Equality.NATIVE, UnaryOperator.identity(), true);
    public static final ComparisonRule UNORDERED = new ComparisonRule(Equality.NATIVE, UnaryOperator.identity(), false);
    public static final ComparisonRule INEXACT = new ComparisonRule(Equality.INEXACT, UnaryOperator.identity(), false);

    /** The ways to test for equality. */
    public enum Equality {
        /** The column's own {@code =} is exact. */
        NATIVE,
        /** The column's own {@code =} finds too much. It is kept for the index, and the keys decide. */
        NARROWING,
        /** The value is stored in lower or in upper case. */
        EITHER_CASE,
        /** Only a comparison of the keys is exact. */
        KEYED,
        /** Nothing is exact, so queries are left to memory. A write finds its row by the keys. */
        INEXACT,
        /** The column has no {@code =}, so queries are left to memory. A write looks for the key in the column. */
        SEARCHED
    }

    public String key(String expression) {
        return key.apply(expression);
    }

    public boolean isExact() {
        return equality != Equality.INEXACT && equality != Equality.SEARCHED;
    }

    /** Whether the operator is {@code <} or {@code <=}. */
    public static boolean isUpperBound(Qualifier.Operator operator) {
        return operator == Qualifier.Operator.LESS || operator == Qualifier.Operator.LESS_OR_EQUAL;
    }
}
