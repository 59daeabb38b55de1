package dev.eof.api.spi;

import dev.eof.api.Qualifier.Operator;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A qualifier, resolved against one table: no paths, variables or untyped literals. Logic has two values, so {@link
 * Not} is true wherever its condition is false, nulls included. A value is never null, and has its attribute's class.
 */
public sealed interface Condition {
    /** True for every row. */
    static Condition always() {
        return Conditions.ALWAYS;
    }

    /** True for no row. */
    static Condition never() {
        return Conditions.NEVER;
    }

    /** Whether this is {@link #always()}. */
    default boolean isAlways() {
        return this instanceof And and && and.parts().isEmpty();
    }

    /** Whether this is {@link #never()}. */
    default boolean isNever() {
        return this instanceof Or or && or.parts().isEmpty();
    }

    /** True if all parts are, and so if there are none. */
    record And(List<Condition> parts) implements Condition {}

    /** True if some part is. */
    record Or(List<Condition> parts) implements Condition {}

    /** True if the condition is false. */
    record Not(Condition condition) implements Condition {}

    /** True if the value is null or missing. */
    record IsNull(Attribute attribute) implements Condition {}

    /** One of {@code = < <= > >=}. False on null. */
    record Compare(Attribute attribute, Operator operator, Object value) implements Condition {}

    /** Two columns of one row, both numbers or of one type, with one of {@code = < <= > >=}. False if either is null. */
    record CompareColumns(Attribute left, Operator operator, Attribute right) implements Condition {}

    /** False on null. */
    record Like(Attribute attribute, LikePattern pattern) implements Condition {}

    /** True if the attributes together equal one of the keys. There is at least one key, and none holds a null. */
    record In(List<Attribute> attributes, Set<Tuple> keys) implements Condition {}

    /**
     * True if one element of a list matches, or if an embedded object is there and matches. The inner condition is
     * about the fields of embedded objects, or about {@link Attribute#element()} in a list of scalars.
     */
    record Within(Attribute attribute, Condition condition) implements Condition {}

    /** True if a joined row matches. The inner condition is about the joined table, which is in the same store. */
    record Exists(Join join, Condition condition) implements Condition {}

    /** The conjunction, simplified. */
    static Condition and(List<Condition> parts) {
        return Conditions.combine(parts, true);
    }

    /** The disjunction, simplified. */
    static Condition or(List<Condition> parts) {
        return Conditions.combine(parts, false);
    }

    /** The opposite, simplified. */
    default Condition not() {
        if (isAlways() || isNever()) {
            return isAlways() ? never() : always();
        }
        return this instanceof Not not ? not.condition() : new Not(this);
    }

    /** Whether it reaches into another table or tests a computed attribute, so that no test of one row can decide it. */
    default boolean hasJoins() {
        return Conditions.hasJoins(this);
    }

    /**
     * The computed attribute that this very condition tests, or null. A store meets one only after it has agreed to {@linkplain
     * CooperatingObjectStore#canCompute compute} it.
     */
    default @Nullable Attribute computed() {
        return Conditions.computedIn(this);
    }

    /** The conditions that must all hold: the parts of an {@code And}, or just this one. */
    default List<Condition> conjuncts() {
        return this instanceof And and ? and.parts() : List.of(this);
    }

    /** Replaces each condition below the {@code And}s, {@code Or}s and {@code Not}s at the top, and simplifies. */
    default Condition replaceLeaves(UnaryOperator<Condition> change) {
        return Conditions.replaceLeaves(this, change);
    }

    /** The conditions below the {@code And}s, {@code Or}s and {@code Not}s at the top. */
    default List<Condition> leaves() {
        List<Condition> leaves = new ArrayList<>();
        Conditions.collectLeaves(this, leaves);
        return leaves;
    }

    /** The columns of its own table that it reads. */
    default Set<Attribute> columns() {
        Set<Attribute> columns = new LinkedHashSet<>();
        leaves().forEach(leaf -> columns.addAll(Conditions.attributesOf(leaf)));
        return columns;
    }

    /** A test for rows with these columns. The condition may not contain {@link Exists}. */
    default Predicate<@Nullable Object[]> compile(List<Attribute> columns) {
        return ConditionEvaluator.compile(this, columns);
    }
}
