package dev.eof.control.plan;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Expression.Aggregate;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Restates the expressions of an embedded entity for an owner whose field is unwound, and so holds one of its objects. */
final class OwnerExpressions {
    private final OwnerConditions conditions;
    private final Attribute field;

    OwnerExpressions(OwnerConditions conditions, Attribute field) {
        this.conditions = conditions;
        this.field = field;
    }

    /** Null if one of them reads anything but the object's own values and what its owner leads to. */
    @Nullable
    List<Expression> ofAll(List<? extends Expression> expressions) {
        List<Expression> restated = new ArrayList<>();
        for (Expression expression : expressions) {
            if (!isRestatable(expression)) {
                return null;
            }
            restated.add(of(expression));
        }
        return List.copyOf(restated);
    }

    private boolean isRestatable(Expression expression) {
        return expression.inputs().stream().allMatch(input -> {
            if (input instanceof Aggregate aggregate) {
                return aggregate.step() == null && isRestatable(Aggregator.operandOf(aggregate));
            }
            return input.start() instanceof Attribute attribute
                    ? conditions.isInElement(attribute) || conditions.originalOf(attribute) != null
                    : EmbeddedSteps.leadsUp(input.start());
        });
    }

    private Expression of(Expression expression) {
        if (expression instanceof Expression.Arithmetic sum) {
            return new Expression.Arithmetic(sum.operator(), of(sum.left()), of(sum.right()), sum.type());
        }
        if (expression instanceof Expression.Period period) {
            return new Expression.Period(period.unit(), of(period.time()));
        }
        if (expression instanceof Expression.Average average) {
            return new Expression.Average(of(average.sum()), of(average.count()));
        }
        if (expression instanceof Aggregate aggregate) {
            Expression operand = aggregate.operand();
            return new Aggregate(null, aggregate.function(), operand == null ? null : of(operand));
        }
        if (expression.start() instanceof Attribute attribute) {
            Attribute original = conditions.originalOf(attribute);
            return original == null ? new Expression.Through(field, expression) : new Expression.Column(original);
        }
        return expression instanceof Expression.Through up ? up.value() : expression;
    }
}
