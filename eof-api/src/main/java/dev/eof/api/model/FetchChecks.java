package dev.eof.api.model;

import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.Qualifier.Comparison;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.api.value.ValueType;
import java.util.List;

/** Finds what would make a named fetch fail whenever it runs, so that it is reported when its model loads. */
final class FetchChecks {
    private FetchChecks() {}

    /** Throws {@link QueryException} for the first such thing. */
    static void check(Entity entity, FetchSpecification<?> specification) {
        for (String keyPath : specification.prefetchKeyPaths()) {
            require(end(entity, keyPath) instanceof Relationship, "'" + keyPath + "' is no relationship to prefetch");
        }
        if (specification.command().isPresent()) {
            return;
        }
        for (SortOrdering ordering : specification.sortOrderings()) {
            require(
                    leadsToOneValue(entity, ordering.keyPath()),
                    "it cannot sort by '" + ordering.keyPath() + "', which does not lead to one plain value");
        }
        for (String keyPath : specification.rawRowKeyPaths().orElse(List.of())) {
            require(
                    end(entity, keyPath) instanceof Attribute,
                    "a raw row cannot hold the relationship '" + keyPath + "'");
        }
        check(entity, specification.qualifier());
    }

    private static boolean leadsToOneValue(Entity entity, String keyPath) {
        return end(entity, keyPath) instanceof Attribute last
                && last.type().isScalar()
                && pathOf(entity, keyPath).stream().noneMatch(Expressions::isMany);
    }

    private static void check(Entity entity, Qualifier qualifier) {
        if (qualifier instanceof Qualifier.And and) {
            and.qualifiers().forEach(part -> check(entity, part));
        } else if (qualifier instanceof Qualifier.Or or) {
            or.qualifiers().forEach(part -> check(entity, part));
        } else if (qualifier instanceof Qualifier.Not not) {
            check(entity, not.qualifier());
        } else if (qualifier instanceof Comparison comparison) {
            try {
                compare(entity, comparison);
            } catch (IllegalArgumentException e) {
                throw new QueryException(
                        "in '" + comparison.keyPath() + " " + comparison.operator() + "': " + e.getMessage());
            }
        }
    }

    private static void compare(Entity entity, Comparison comparison) {
        Property left = end(entity, comparison.keyPath());
        Object operand = comparison.operand();
        Operator operator = comparison.operator();
        String subject = "'" + comparison.keyPath() + "' ";
        if (operand instanceof Key<?> other) {
            require(
                    left instanceof Attribute && end(entity, other.path()) instanceof Attribute,
                    subject + "is compared with another key path, so both must end in attributes");
        } else if (left instanceof Relationship relationship) {
            require(
                    operator == Operator.EQUAL || operator == Operator.NOT_EQUAL || operator == Operator.IN,
                    subject + "leads to objects, which compare only with =, != and in");
            require(operand != null || !relationship.isToMany(), subject + "is a to-many, which is never nil");
        } else if (left instanceof Attribute attribute && attribute.type().isScalar() && operand != null) {
            require(
                    attribute.type() == ValueType.STRING
                            || (operator != Operator.LIKE && operator != Operator.CASE_INSENSITIVE_LIKE),
                    subject + "is matched with a pattern, but is not text");
            if (operand instanceof String || operand instanceof Number) {
                literal(attribute, operand);
            }
        }
    }

    /** What a literal in a model means. An application's value class is not loaded for this: the model gives the stored value. */
    static Object literal(Attribute attribute, Object operand) {
        return attribute.javaClassName().startsWith("java.")
                ? attribute.literal(operand)
                : attribute.type().literal(operand);
    }

    /** Takes the aggregates of raw rows too. */
    static List<Property> pathOf(Entity entity, String keyPath) {
        return keyPath.startsWith("@") ? List.of(entity.aggregate(keyPath)) : entity.path(keyPath);
    }

    private static Property end(Entity entity, String keyPath) {
        List<Property> path = pathOf(entity, keyPath);
        return path.get(path.size() - 1);
    }

    private static void require(boolean holds, String problem) {
        if (!holds) {
            throw new QueryException(problem);
        }
    }
}
