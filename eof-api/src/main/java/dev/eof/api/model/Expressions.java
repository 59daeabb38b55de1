package dev.eof.api.model;

import static java.util.Objects.requireNonNull;

import dev.eof.api.QueryException;
import dev.eof.api.model.Expression.Aggregate;
import dev.eof.api.value.AggregateFunction;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds the expressions for key paths and aggregates, and works out what their values are like. */
final class Expressions {
    private Expressions() {}

    /** The value at the end of a path that leads through to-ones and embedded objects to an attribute. */
    static Expression along(List<Property> path) {
        Attribute last = (Attribute) path.get(path.size() - 1);
        return through(
                path.subList(0, path.size() - 1), last.expression().orElseGet(() -> new Expression.Column(last)));
    }

    private static Expression through(List<Property> steps, Expression value) {
        Expression whole = value;
        for (int i = steps.size() - 1; i >= 0; i--) {
            whole = new Expression.Through(steps.get(i), whole);
        }
        return whole;
    }

    static boolean isMany(Property step) {
        return step instanceof Relationship relationship
                ? relationship.isToMany()
                : ((Attribute) step).type() == ValueType.LIST;
    }

    /**
     * An aggregate such as {@code @sum} of whatever lies at the end of a path, over the members of a to-many or a list.
     *
     * @param members null for the rows of a group
     */
    static Expression aggregate(String operator, @Nullable Property members, List<Property> path) {
        Property end = path.isEmpty() ? members : path.get(path.size() - 1);
        ValueType type =
                end instanceof Attribute attribute ? memberOf(attribute).type() : null;
        if (operator.equals("@count")) {
            return over(AggregateFunction.COUNT, members, path);
        }
        if (!List.of("@sum", "@avg", "@min", "@max").contains(operator)) {
            throw new QueryException("There is no aggregate " + operator + ". Use @count, @sum, @avg, @min or @max.");
        }
        if (type == null || !type.isScalar()) {
            throw new QueryException(
                    operator + " needs a path to a plain value after it, as in " + operator + ".price.");
        }
        if (operator.equals("@min") || operator.equals("@max")) {
            return over(operator.equals("@min") ? AggregateFunction.MIN : AggregateFunction.MAX, members, path);
        }
        if (!type.isNumber()) {
            throw new QueryException(operator + " needs numbers, but " + end + " is of the type " + type + ".");
        }
        Expression sum = over(AggregateFunction.SUM, members, path);
        return operator.equals("@sum")
                ? sum
                : new Expression.Average(sum, over(AggregateFunction.COUNT, members, path));
    }

    /** A further to-many on the path becomes an aggregate of its own, so that each can be worked out by its own store. */
    private static Expression over(AggregateFunction function, @Nullable Property members, List<Property> path) {
        if (members instanceof Relationship flattened && joinsEachOnce(flattened)) {
            return over(
                    function,
                    flattened.path.get(0),
                    Stream.concat(Stream.of(flattened.path.get(1)), path.stream())
                            .toList());
        }
        for (int i = 0; i < path.size(); i++) {
            if (isMany(path.get(i))) {
                Expression inner = over(function, path.get(i), path.subList(i + 1, path.size()));
                return new Aggregate(
                        members,
                        function == AggregateFunction.COUNT ? AggregateFunction.TOTAL_COUNT : function,
                        through(path.subList(0, i), inner));
            }
        }
        List<Property> toValue = new ArrayList<>(path);
        if (path.isEmpty() && members instanceof Attribute list && function != AggregateFunction.COUNT) {
            toValue.add(list.element());
        } else if (!path.isEmpty() && path.get(path.size() - 1) instanceof Relationship toOne) {
            toValue.add(toOne.destinationAttributes.get(0));
        }
        return new Aggregate(members, function, toValue.isEmpty() ? null : along(toValue));
    }

    /** Whether it is a many-to-many in which no two join rows can lead from one object to the same member. */
    private static boolean joinsEachOnce(Relationship relationship) {
        if (!relationship.isManyToMany()) {
            return false;
        }
        Entity joinEntity = relationship.path.get(0).destination;
        List<Integer> keys = Stream.concat(
                        relationship.path.get(0).destinationAttributes.stream(),
                        relationship.path.get(1).sourceAttributes.stream())
                .map(Attribute::index)
                .toList();
        return joinEntity.children.isEmpty()
                && Stream.concat(Stream.of(joinEntity.primaryKey), joinEntity.uniqueKeys.stream())
                        .anyMatch(
                                unique -> unique.stream().map(Attribute::index).allMatch(keys::contains));
    }

    private static Attribute memberOf(Attribute attribute) {
        return attribute.type() == ValueType.LIST ? attribute.element() : attribute;
    }

    /** The stored attribute whose own values an expression gives, if it calculates none. */
    static @Nullable Attribute sourceOf(Expression expression) {
        if (expression instanceof Expression.Through through) {
            return sourceOf(through.value());
        }
        if (expression instanceof Aggregate aggregate) {
            boolean picks =
                    aggregate.function() == AggregateFunction.MIN || aggregate.function() == AggregateFunction.MAX;
            return picks ? sourceOf(requireNonNull(aggregate.operand())) : null;
        }
        return expression instanceof Expression.Column column ? column.attribute() : null;
    }

    /** The digits that its values have after the point, or -1 if the model does not fix that. */
    static int scaleOf(Expression expression) {
        if (expression.type() != ValueType.DECIMAL) {
            return expression.type() == ValueType.INT || expression.type() == ValueType.LONG ? 0 : -1;
        }
        if (expression instanceof Expression.Arithmetic arithmetic) {
            int left = scaleOf(arithmetic.left());
            int right = scaleOf(arithmetic.right());
            boolean multiplies = arithmetic.operator() == Expression.Arithmetic.Operator.TIMES;
            return left < 0 || right < 0 ? -1 : multiplies ? left + right : Math.max(left, right);
        }
        if (expression instanceof Expression.Constant constant) {
            return ((BigDecimal) constant.value()).scale();
        }
        if (expression instanceof Expression.Column column) {
            return column.attribute().scale().orElse(-1);
        }
        Expression inner = innerOf(expression);
        return inner == null ? -1 : scaleOf(inner);
    }

    static List<Property> propertiesOf(Expression expression) {
        List<Property> properties = new ArrayList<>();
        for (Expression input : expression.inputs()) {
            Optional.ofNullable(input.start()).ifPresent(properties::add);
            Optional.ofNullable(innerOf(input)).ifPresent(inner -> properties.addAll(propertiesOf(inner)));
        }
        return properties;
    }

    private static @Nullable Expression innerOf(Expression input) {
        return input instanceof Expression.Through through
                ? through.value()
                : input instanceof Aggregate aggregate ? aggregate.operand() : null;
    }
}
