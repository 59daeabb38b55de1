package dev.eof.api;

import dev.eof.api.value.LikePattern;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * An immutable condition on objects. It selects the same objects in memory and in every store; {@link
 * #evaluateWithObject} is the definition. Logic has two values, a path through an empty to-one yields null, and a
 * comparison through a to-many asks whether some member matches. {@code toString} gives text that {@link #parse}
 * reads back. Every failure is a {@link QueryException}, and so is making one that is nested beyond the parser's limit.
 */
public sealed interface Qualifier {
    /** Matches everything. */
    static Qualifier all() {
        return new And(List.of());
    }

    /** Reads a qualifier. Each {@code %@}, {@code %K}, {@code %s}, {@code %d} or {@code %f} takes one argument. */
    static Qualifier parse(String format, @Nullable Object @Nullable ... arguments) {
        // A lone null argument arrives as a null array.
        return new QualifierParser(format, arguments == null ? new Object[] {null} : arguments).parse();
    }

    /** Matches what all of them match. */
    static Qualifier allOf(Collection<? extends Qualifier> qualifiers) {
        List<Qualifier> flat = new ArrayList<>();
        qualifiers.forEach(part -> flat.addAll(part instanceof And and ? and.qualifiers() : List.of(part)));
        return flat.size() == 1 ? flat.get(0) : new And(flat);
    }

    /** Matches what any of them matches. */
    static Qualifier anyOf(Collection<? extends Qualifier> qualifiers) {
        List<Qualifier> flat = new ArrayList<>();
        qualifiers.forEach(part -> flat.addAll(part instanceof Or or ? or.qualifiers() : List.of(part)));
        return flat.size() == 1 ? flat.get(0) : new Or(flat);
    }

    default Qualifier and(Qualifier other) {
        return allOf(List.of(this, other));
    }

    default Qualifier or(Qualifier other) {
        return anyOf(List.of(this, other));
    }

    default Qualifier not() {
        return new Not(this);
    }

    /** Replaces the variables that the map names. A null value binds to nil. */
    default Qualifier bind(Map<String, ? extends @Nullable Object> bindings) {
        return QualifierVariables.bind(this, bindings);
    }

    /** Drops each comparison that still has a variable. If none is left, the result matches everything. */
    default Qualifier dropUnbound() {
        return QualifierVariables.dropUnbound(this);
    }

    /** Whether an enterprise object or a map matches, as it is in memory now. */
    default boolean evaluateWithObject(Object object) {
        return QualifierEvaluator.compile(this).test(object);
    }

    /** The objects that match, in their order. */
    default <T> List<T> filter(Collection<? extends T> objects) {
        return objects.stream()
                .filter(QualifierEvaluator.compile(this))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    /** How a comparison relates its two sides. */
    enum Operator {
        EQUAL("="),
        NOT_EQUAL("!="),
        LESS("<"),
        LESS_OR_EQUAL("<="),
        GREATER(">"),
        GREATER_OR_EQUAL(">="),
        LIKE("like"),
        CASE_INSENSITIVE_LIKE("caseInsensitiveLike"),
        IN("in"),
        BETWEEN("between");

        private final String symbol;

        Operator(String symbol) {
            this.symbol = symbol;
        }

        /**
         * Applies this operator to two stored values of one type; {@code in} and {@code between} take a list on the
         * right.
         *
         * @throws IllegalArgumentException if the values do not suit the operator
         */
        public boolean test(@Nullable Object left, @Nullable Object right) {
            if (this == EQUAL || this == NOT_EQUAL) {
                return Values.equal(left, right) == (this == EQUAL);
            }
            if (left == null || right == null) {
                return false;
            }
            return switch (this) {
                case LESS -> Values.compare(left, right) < 0;
                case LESS_OR_EQUAL -> Values.compare(left, right) <= 0;
                case GREATER -> Values.compare(left, right) > 0;
                case GREATER_OR_EQUAL -> Values.compare(left, right) >= 0;
                case IN -> ((List<?>) right).stream().anyMatch(item -> Values.equal(left, item));
                case BETWEEN ->
                    GREATER_OR_EQUAL.test(left, ((List<?>) right).get(0))
                            && LESS_OR_EQUAL.test(left, ((List<?>) right).get(1));
                default ->
                    LikePattern.of((String) ValueType.STRING.convert(right), this != LIKE)
                            .matches((String) ValueType.STRING.convert(left));
            };
        }

        @Override
        public String toString() {
            return symbol;
        }
    }

    /** A placeholder for a value, written {@code $name}. */
    record Variable(String name) {}

    /**
     * Compares the value at a key path with an operand. Two comparisons are equal when they read the same.
     *
     * @param operand a value, null, an object or global ID, a {@link Key} or a {@link Variable}; for {@code in} a
     *     collection, and for {@code between} a collection of two
     */
    record Comparison(
            String keyPath, Operator operator, @Nullable Object operand) implements Qualifier {
        public Comparison {
            KeyPaths.checked(keyPath);
            operand = QualifierVariables.checkedOperand(keyPath, operator, operand);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Comparison && toString().equals(other.toString());
        }

        @Override
        public int hashCode() {
            return 31 * keyPath.hashCode() + operator.ordinal();
        }

        @Override
        public String toString() {
            return QualifierPrinter.print(this);
        }
    }

    /** True when all its qualifiers are, and so when there are none. */
    record And(List<Qualifier> qualifiers) implements Qualifier {
        public And {
            qualifiers = List.copyOf(qualifiers);
            QualifierNesting.require(QualifierNesting.ofJunction(qualifiers, true));
        }

        @Override
        public String toString() {
            return QualifierPrinter.print(this);
        }
    }

    /** True when one of its qualifiers is. */
    record Or(List<Qualifier> qualifiers) implements Qualifier {
        public Or {
            qualifiers = List.copyOf(qualifiers);
            QualifierNesting.require(QualifierNesting.ofJunction(qualifiers, false));
        }

        @Override
        public String toString() {
            return QualifierPrinter.print(this);
        }
    }

    /** True when its qualifier is false. */
    record Not(Qualifier qualifier) implements Qualifier {
        public Not {
            QualifierNesting.require(QualifierNesting.ofNegation(qualifier));
        }

        @Override
        public String toString() {
            return QualifierPrinter.print(this);
        }
    }

    /** True when one object at the end of the path matches the whole qualifier. */
    record Exists(String keyPath, Qualifier qualifier) implements Qualifier {
        public Exists {
            KeyPaths.checked(keyPath);
            QualifierNesting.require(QualifierNesting.ofExists(qualifier));
            QualifierNesting.requireShortChain(keyPath, qualifier);
        }

        @Override
        public String toString() {
            return QualifierPrinter.print(this);
        }
    }
}
