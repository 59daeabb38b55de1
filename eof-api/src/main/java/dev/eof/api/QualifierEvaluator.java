package dev.eof.api;

import dev.eof.api.Qualifier.Comparison;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Evaluates qualifiers in memory. This is the definition that every store is held to. */
final class QualifierEvaluator {
    private QualifierEvaluator() {}

    /** The test remembers what it has found of related objects, and so serves one pass over unchanged objects. */
    static Predicate<Object> compile(Qualifier qualifier) {
        return predicate(QualifierVariables.requireBound(qualifier));
    }

    private static Predicate<Object> predicate(Qualifier qualifier) {
        if (qualifier instanceof Qualifier.And and) {
            List<Predicate<Object>> parts =
                    and.qualifiers().stream().map(QualifierEvaluator::predicate).toList();
            return object -> !some(parts, object, false);
        }
        if (qualifier instanceof Qualifier.Or or) {
            List<Predicate<Object>> parts =
                    or.qualifiers().stream().map(QualifierEvaluator::predicate).toList();
            return object -> some(parts, object, true);
        }
        if (qualifier instanceof Qualifier.Not not) {
            return predicate(not.qualifier()).negate();
        }
        if (qualifier instanceof Qualifier.Exists exists) {
            Predicate<Object> inner = predicate(exists.qualifier());
            return new PathSearch(exists.keyPath(), (owner, member) -> member != null && inner.test(member))::finds;
        }
        return comparison((Comparison) qualifier);
    }

    private static boolean some(List<Predicate<Object>> parts, Object object, boolean outcome) {
        for (Predicate<Object> part : parts) {
            if (part.test(object) == outcome) {
                return true;
            }
        }
        return false;
    }

    private static Predicate<Object> comparison(Comparison comparison) {
        Predicate<Object> test = comparison.operand() instanceof Key<?> other
                ? twoPaths(comparison, other)
                : new PathSearch(comparison.keyPath(), new LiteralTest(comparison))::finds;
        return object -> {
            try {
                return test.test(object);
            } catch (IllegalArgumentException e) {
                throw new QueryException("Cannot evaluate '" + comparison.keyPath() + " " + comparison.operator()
                        + "': " + e.getMessage() + ".");
            }
        };
    }

    private static Predicate<Object> twoPaths(Comparison comparison, Key<?> other) {
        return object -> {
            List<@Nullable Object> lefts = PathSearch.valuesAt(object, comparison.keyPath());
            List<@Nullable Object> rights = lefts.isEmpty() ? lefts : PathSearch.valuesAt(object, other.path());
            return lefts.stream()
                    .anyMatch(left -> rights.stream()
                            .anyMatch(right -> comparison.operator().test(left, right)));
        };
    }
}
