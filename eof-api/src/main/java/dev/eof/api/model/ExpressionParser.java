package dev.eof.api.model;

import dev.eof.api.QueryException;
import dev.eof.api.model.Expression.Arithmetic;
import dev.eof.api.model.Expression.Arithmetic.Operator;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the definition of a derived attribute. Each failure is a {@link QueryException} that gives the column. */
final class ExpressionParser {
    /** Definitions may use each other, so a few short ones could otherwise make an expression that takes for ever. */
    private static final int MOST_PARTS = 200;

    /** This is far enough below the largest long to allow for the rounding of the doubles that estimate a size. */
    private static final double SAFE_IN_LONG = 9e18;

    private static final Pattern NUMBER = Pattern.compile("(\\d{1,100}(\\.\\d{1,100})?|\\.\\d{1,100})(?![\\w.])");
    private static final Pattern KEY_PATH = Pattern.compile("`([^`]+)`|[\\p{L}_][\\p{L}\\p{Nd}_.@]*");

    private final Entity entity;
    private final String text;
    private int at;
    private int parts;

    private ExpressionParser(Entity entity, String text) {
        this.entity = entity;
        this.text = text;
    }

    /** Whether a definition that is no key path may be meant as a calculation. */
    static boolean mayCalculate(String definition) {
        return definition.chars().anyMatch(character -> "+-*/()`".indexOf(character) >= 0);
    }

    static Expression parse(Entity entity, String text) {
        ExpressionParser parser = new ExpressionParser(entity, text);
        Expression expression = parser.sum();
        if (parser.position() < text.length()) {
            throw parser.error("expected +, - or *, which are all the operators");
        }
        return expression;
    }

    private Expression sum() {
        Expression left = product();
        for (boolean plus = symbol('+'); plus || symbol('-'); plus = symbol('+')) {
            left = arithmetic(plus ? Operator.PLUS : Operator.MINUS, left, product());
        }
        return left;
    }

    private Expression product() {
        Expression left = factor();
        while (symbol('*')) {
            left = arithmetic(Operator.TIMES, left, factor());
        }
        return left;
    }

    private Expression factor() {
        count(1);
        if (symbol('-')) {
            return arithmetic(Operator.MINUS, new Expression.Constant(0), factor());
        }
        if (symbol('(')) {
            return closed(sum());
        }
        Matcher number = match(NUMBER);
        if (number != null) {
            return constant(new BigDecimal(number.group()));
        }
        Matcher word = match(KEY_PATH);
        if (word == null) {
            throw error("expected a key path, a number or a parenthesis");
        }
        return symbol('(') ? period(word.group()) : path(word.group(1) != null ? word.group(1) : word.group());
    }

    private static Expression constant(BigDecimal number) {
        int bits = number.scale() == 0 ? number.unscaledValue().bitLength() : Long.SIZE;
        ValueType type = bits < Integer.SIZE ? ValueType.INT : bits < Long.SIZE ? ValueType.LONG : ValueType.DECIMAL;
        return new Expression.Constant((Number) type.convert(number));
    }

    private Expression period(String name) {
        if (!List.of("day", "month", "year").contains(name.toLowerCase(Locale.ROOT))) {
            throw error("there is no function '" + name + "', only day, month and year");
        }
        Expression time = closed(sum());
        if (!List.of(ValueType.DATE, ValueType.DATETIME, ValueType.INSTANT).contains(time.type())) {
            throw error(name + " needs a date, a datetime or an instant, not the type " + time.type());
        }
        return new Expression.Period(Expression.Period.Unit.valueOf(name.toUpperCase(Locale.ROOT)), time);
    }

    private Expression path(String keyPath) {
        List<Property> path = entity.path(keyPath);
        if (path.stream().anyMatch(Expressions::isMany)
                || !(path.get(path.size() - 1) instanceof Attribute last)
                || !last.type().isScalar()) {
            throw error("'" + keyPath + "' must lead through to-ones to one plain value");
        }
        Expression value = Expressions.along(path);
        if (last.expression().isPresent()) {
            count(sizeOf(value));
        }
        return value;
    }

    private static int sizeOf(Expression expression) {
        if (expression instanceof Arithmetic arithmetic) {
            return sizeOf(arithmetic.left()) + sizeOf(arithmetic.right());
        }
        if (expression instanceof Expression.Period period) {
            return 1 + sizeOf(period.time());
        }
        if (expression instanceof Expression.Average average) {
            return sizeOf(average.sum()) + sizeOf(average.count());
        }
        if (expression instanceof Expression.Aggregate aggregate && aggregate.operand() != null) {
            return 1 + sizeOf(aggregate.operand());
        }
        return expression instanceof Expression.Through through ? 1 + sizeOf(through.value()) : 1;
    }

    private Expression arithmetic(Operator operator, Expression left, Expression right) {
        for (Expression operand : List.of(left, right)) {
            if (!operand.type().isNumber()) {
                throw error("+, - and * need numbers, not the type " + operand.type());
            }
        }
        Arithmetic exact = new Arithmetic(operator, left, right, ValueType.DECIMAL);
        if (left.type() == ValueType.DOUBLE || right.type() == ValueType.DOUBLE) {
            return new Arithmetic(operator, left, right, ValueType.DOUBLE);
        }
        return largest(exact) < SAFE_IN_LONG ? new Arithmetic(operator, left, right, ValueType.LONG) : exact;
    }

    /** A size that its values cannot exceed, which is beyond a long if they need not be whole. */
    private static double largest(Expression expression) {
        if (expression instanceof Arithmetic arithmetic) {
            double left = largest(arithmetic.left());
            double right = largest(arithmetic.right());
            return arithmetic.operator() == Operator.TIMES ? Math.max(1, left) * Math.max(1, right) : left + right;
        }
        if (expression instanceof Expression.Constant constant && constant.type() != ValueType.DECIMAL) {
            return constant.value().doubleValue();
        }
        if (expression instanceof Expression.Through through) {
            return largest(through.value());
        }
        return expression.type() == ValueType.INT ? 0x1p31 : Double.POSITIVE_INFINITY;
    }

    private void count(int more) {
        parts += more;
        if (parts > MOST_PARTS) {
            throw error("with the definitions that it uses, it has more than " + MOST_PARTS + " parts");
        }
    }

    private Expression closed(Expression inner) {
        if (!symbol(')')) {
            throw error("expected ')'");
        }
        return inner;
    }

    private @Nullable Matcher match(Pattern pattern) {
        Matcher matcher = pattern.matcher(text).region(position(), text.length());
        if (!matcher.lookingAt()) {
            return null;
        }
        at = matcher.end();
        return matcher;
    }

    private boolean symbol(char symbol) {
        boolean found = position() < text.length() && text.charAt(at) == symbol;
        at += found ? 1 : 0;
        return found;
    }

    private int position() {
        while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
        return at;
    }

    private QueryException error(String problem) {
        return new QueryException("at column " + (at + 1) + ", " + problem);
    }
}
