package dev.eof.api;

import dev.eof.api.Qualifier.And;
import dev.eof.api.Qualifier.Comparison;
import dev.eof.api.Qualifier.Exists;
import dev.eof.api.Qualifier.Not;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.Qualifier.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Checks operands, and binds or drops the variables among them. */
final class QualifierVariables {
    private QualifierVariables() {}

    static @Nullable Object checkedOperand(String keyPath, Operator operator, @Nullable Object operand) {
        Object value = frozen(operand, 0);
        if (value instanceof Variable) {
            return value;
        }
        if (operator == Operator.IN && !(value instanceof List<?>)) {
            throw new QueryException("'" + keyPath + " in' needs a list of values.");
        }
        if (operator == Operator.BETWEEN && !(value instanceof List<?> ends && ends.size() == 2)) {
            throw new QueryException("'" + keyPath + " between' needs two values.");
        }
        if (value instanceof List<?> items && items.stream().anyMatch(Key.class::isInstance)) {
            throw new QueryException("'" + keyPath + " " + operator + "' takes values, not keys. Put text in quotes.");
        }
        return value;
    }

    private static @Nullable Object frozen(@Nullable Object operand, int depth) {
        if (operand instanceof Object[] array) {
            return frozen(Arrays.asList(array), depth);
        }
        if (operand instanceof Collection<?> items) {
            QualifierNesting.require(depth + 1);
            return items.stream().map(item -> frozen(item, depth + 1)).toList();
        }
        return operand instanceof byte[] bytes ? bytes.clone() : operand;
    }

    static Qualifier bind(Qualifier qualifier, Map<String, ? extends @Nullable Object> bindings) {
        return rewrite(
                        qualifier,
                        comparison -> unbound(comparison.operand()) == null
                                ? Optional.of(comparison)
                                : Optional.of(new Comparison(
                                        comparison.keyPath(),
                                        comparison.operator(),
                                        bound(comparison.operand(), bindings))))
                .orElseThrow();
    }

    static Qualifier dropUnbound(Qualifier qualifier) {
        return rewrite(
                        qualifier,
                        comparison ->
                                unbound(comparison.operand()) == null ? Optional.of(comparison) : Optional.empty())
                .orElse(Qualifier.all());
    }

    /** Refuses a qualifier that has a variable. */
    static Qualifier requireBound(Qualifier qualifier) {
        return rewrite(qualifier, comparison -> {
                    Variable variable = unbound(comparison.operand());
                    if (variable != null) {
                        throw new QueryException("$" + variable.name() + " has no value in '" + comparison.keyPath()
                                + "'. Bind it, or call dropUnbound() to leave that comparison out.");
                    }
                    return Optional.of(comparison);
                })
                .orElseThrow();
    }

    private static @Nullable Variable unbound(@Nullable Object operand) {
        if (operand instanceof List<?> items) {
            return items.stream()
                    .map(QualifierVariables::unbound)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(null);
        }
        return operand instanceof Variable variable ? variable : null;
    }

    private static @Nullable Object bound(@Nullable Object operand, Map<String, ? extends @Nullable Object> bindings) {
        if (operand instanceof List<?> items) {
            return items.stream().map(item -> bound(item, bindings)).toList();
        }
        return operand instanceof Variable variable && bindings.containsKey(variable.name())
                ? bindings.get(variable.name())
                : operand;
    }

    private static Optional<Qualifier> rewrite(Qualifier qualifier, Function<Comparison, Optional<Qualifier>> change) {
        if (qualifier instanceof Comparison comparison) {
            return change.apply(comparison);
        }
        if (qualifier instanceof Not not) {
            return rewrite(not.qualifier(), change).map(Not::new);
        }
        if (qualifier instanceof Exists exists) {
            return rewrite(exists.qualifier(), change).map(inner -> new Exists(exists.keyPath(), inner));
        }
        List<Qualifier> parts = QualifierNesting.partsOf(qualifier);
        List<Qualifier> kept = new ArrayList<>();
        for (Qualifier part : parts) {
            rewrite(part, change).ifPresent(kept::add);
        }
        if (kept.isEmpty() && !parts.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(qualifier instanceof And ? Qualifier.allOf(kept) : Qualifier.anyOf(kept));
    }
}
