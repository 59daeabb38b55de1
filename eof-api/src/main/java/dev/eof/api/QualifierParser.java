package dev.eof.api;

import dev.eof.api.Qualifier.Comparison;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.internal.Limit;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Parses one qualifier by recursive descent. */
final class QualifierParser {
    private final QualifierScanner in;
    private final @Nullable Object[] arguments;
    private final int deepest = Limit.QUALIFIER_NESTING.value();
    private int argumentsUsed;
    private int depth;

    QualifierParser(String format, @Nullable Object[] arguments) {
        if (format.length() > Limit.QUALIFIER_LENGTH.value()) {
            throw new QueryException("Refused: " + Limit.QUALIFIER_LENGTH.refusal() + ".");
        }
        this.in = new QualifierScanner(format);
        this.arguments = arguments;
    }

    Qualifier parse() {
        Qualifier qualifier = disjunction();
        if (!in.atEnd()) {
            throw in.error("expected 'and', 'or' or the end");
        }
        if (argumentsUsed < arguments.length) {
            throw in.error("the format uses " + argumentsUsed + " of its " + arguments.length
                    + " arguments (a placeholder inside quotes is plain text; pass a list, not an array, to 'in')");
        }
        return qualifier;
    }

    private Qualifier disjunction() {
        List<Qualifier> alternatives = new ArrayList<>();
        do {
            List<Qualifier> parts = new ArrayList<>();
            do {
                parts.add(term());
            } while (in.keyword("and"));
            alternatives.add(parts.size() == 1 ? parts.get(0) : new Qualifier.And(parts));
        } while (in.keyword("or"));
        return alternatives.size() == 1 ? alternatives.get(0) : new Qualifier.Or(alternatives);
    }

    private Qualifier term() {
        if (in.keyword("not")) {
            // "not (" is one level, since that is how a negation is printed.
            return nested(() -> in.symbol("(") ? closed(disjunction()) : term()).not();
        }
        if (in.symbol("(")) {
            return closed(nested(this::disjunction));
        }
        if (in.keyword("exists")) {
            in.expect("(");
            int start = in.position();
            if (!(operand(true) instanceof Key<?> key)) {
                throw in.error(start, "expected a key path");
            }
            return closed(
                    new Qualifier.Exists(key.path(), in.symbol(",") ? nested(this::disjunction) : Qualifier.all()));
        }
        return comparison();
    }

    private <T> T nested(Supplier<T> part) {
        if (++depth > deepest) {
            throw in.error(Limit.QUALIFIER_NESTING.refusal());
        }
        T result = part.get();
        depth--;
        return result;
    }

    private <T> T closed(T result) {
        in.expect(")");
        return result;
    }

    private Qualifier comparison() {
        int start = in.position();
        Object left = operand(true);
        boolean negated = in.keyword("not");
        Operator operator = operator();
        if (operator == null) {
            if (left instanceof Boolean constant && !negated) {
                return constant ? Qualifier.all() : new Qualifier.Or(List.of());
            }
            throw in.error("expected an operator, such as =, <, like or in; null is tested with '= nil'");
        }
        // Lists nest by themselves, so that a comparison may stand at any level.
        int level = depth;
        depth = 0;
        Object right = operand(false);
        if (operator == Operator.BETWEEN && !(right instanceof List<?>) && in.keyword("and")) {
            right = Arrays.asList(right, operand(false));
        }
        depth = level;
        Qualifier comparison;
        try {
            comparison = oriented(left, operator, right);
        } catch (QueryException e) {
            throw in.error(start, String.valueOf(e.getMessage()));
        }
        return negated ? comparison.not() : comparison;
    }

    private static Qualifier oriented(@Nullable Object left, Operator operator, @Nullable Object right) {
        if (left instanceof Key<?> key) {
            return new Comparison(key.path(), operator, right);
        }
        if (!(right instanceof Key<?> key)) {
            throw new QueryException("one side of a comparison must be a key path");
        }
        Operator mirrored = switch (operator) {
            case EQUAL, NOT_EQUAL -> operator;
            case LESS -> Operator.GREATER;
            case LESS_OR_EQUAL -> Operator.GREATER_OR_EQUAL;
            case GREATER -> Operator.LESS;
            case GREATER_OR_EQUAL -> Operator.LESS_OR_EQUAL;
            default -> throw new QueryException("the key path goes to the left of '" + operator + "'");
        };
        return new Comparison(key.path(), mirrored, left);
    }

    private @Nullable Operator operator() {
        if (in.symbol("==") || in.symbol("=")) {
            return Operator.EQUAL;
        }
        if (in.symbol("!=") || in.symbol("<>")) {
            return Operator.NOT_EQUAL;
        }
        for (Operator operator :
                List.of(Operator.LESS_OR_EQUAL, Operator.LESS, Operator.GREATER_OR_EQUAL, Operator.GREATER)) {
            if (in.symbol(operator.toString())) {
                return operator;
            }
        }
        for (Operator operator :
                List.of(Operator.LIKE, Operator.CASE_INSENSITIVE_LIKE, Operator.IN, Operator.BETWEEN)) {
            if (in.keyword(operator.toString())) {
                return operator;
            }
        }
        return null;
    }

    private @Nullable Object operand(boolean onLeft) {
        if (in.keyword("nil") || in.keyword("null")) {
            return null;
        }
        if (in.keyword("true")) {
            return true;
        }
        if (in.keyword("false")) {
            return false;
        }
        if (in.symbol("$")) {
            return new Qualifier.Variable(in.name());
        }
        int start = in.position();
        if (in.symbol("%")) {
            return argument(start, onLeft);
        }
        if (!onLeft && in.symbol("(")) {
            return nested(this::list);
        }
        String keyPath = in.keyPath();
        if (keyPath != null) {
            return key(start, keyPath);
        }
        Object literal = in.string();
        literal = literal != null ? literal : in.number();
        if (literal == null) {
            throw in.error(onLeft ? "expected a key path" : "expected a value or a key path");
        }
        return literal;
    }

    private List<@Nullable Object> list() {
        List<@Nullable Object> items = new ArrayList<>();
        if (in.symbol(")")) {
            return items;
        }
        do {
            items.add(operand(false));
        } while (in.symbol(","));
        return closed(items);
    }

    private Key<?> key(int start, String path) {
        try {
            return Key.of(path);
        } catch (QueryException e) {
            throw in.error(start, String.valueOf(e.getMessage()));
        }
    }

    private @Nullable Object argument(int start, boolean onLeft) {
        String letter = Stream.of("@", "K", "s", "d", "f")
                .filter(in::symbol)
                .findFirst()
                .orElseThrow(() -> in.error(start, "expected %@, %K, %s, %d or %f"));
        if (argumentsUsed == arguments.length) {
            throw in.error(start, "no argument is left for this placeholder");
        }
        Object argument = arguments[argumentsUsed++];
        if (argument == null) {
            return null;
        }
        try {
            return switch (letter) {
                case "K" -> key(start, argument.toString());
                case "s" -> argument.toString();
                case "d" -> ValueType.LONG.convert(argument);
                case "f" -> argument instanceof BigDecimal ? argument : ValueType.DOUBLE.convert(argument);
                default -> onLeft && argument instanceof String path ? key(start, path) : argument;
            };
        } catch (IllegalArgumentException e) {
            throw in.error(start, "for %" + letter + ", " + e.getMessage());
        }
    }
}
