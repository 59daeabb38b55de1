package dev.eof.api;

import dev.eof.api.internal.Limit;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes a qualifier in the syntax that the parser reads. */
final class QualifierPrinter {
    private final StringBuilder text = new StringBuilder();

    /** Whether to leave out the parentheses that only help the reader. */
    private final boolean terse;

    private int depth;
    private int deepest;

    private QualifierPrinter(Qualifier qualifier, boolean terse) {
        this.terse = terse;
        add(qualifier);
    }

    static String print(Qualifier qualifier) {
        QualifierPrinter clear = new QualifierPrinter(qualifier, false);
        boolean parses = clear.deepest == 0 || clear.deepest <= Limit.QUALIFIER_NESTING.value();
        return (parses ? clear : new QualifierPrinter(qualifier, true)).text.toString();
    }

    private void add(Qualifier qualifier) {
        if (qualifier instanceof Qualifier.Comparison comparison) {
            add(comparison, " ");
        } else if (qualifier instanceof Qualifier.Not not) {
            if (terse && not.qualifier() instanceof Qualifier.Comparison comparison) {
                add(comparison, " not ");
            } else {
                addNested("not (", not.qualifier());
            }
        } else if (qualifier instanceof Qualifier.Exists exists) {
            if (terse && QualifierNesting.isAll(exists.qualifier())) {
                text.append("exists(").append(key(exists.keyPath())).append(')');
            } else {
                addNested("exists(" + key(exists.keyPath()) + ", ", exists.qualifier());
            }
        } else {
            addJunction(QualifierNesting.partsOf(qualifier), qualifier instanceof Qualifier.And);
        }
    }

    private void add(Qualifier.Comparison comparison, String beforeOperator) {
        String right =
                comparison.operator() == Qualifier.Operator.BETWEEN && comparison.operand() instanceof List<?> ends
                        ? operand(ends.get(0)) + " and " + operand(ends.get(1))
                        : operand(comparison.operand());
        text.append(key(comparison.keyPath()) + beforeOperator + comparison.operator() + " " + right);
    }

    private void addJunction(List<Qualifier> parts, boolean conjunction) {
        if (parts.isEmpty()) {
            text.append(conjunction);
        }
        for (int i = 0; i < parts.size(); i++) {
            Qualifier part = parts.get(i);
            text.append(i == 0 ? "" : conjunction ? " and " : " or ");
            if (terse
                    ? QualifierNesting.needsParentheses(part, conjunction)
                    : part instanceof Qualifier.Or || part instanceof Qualifier.And) {
                addNested("(", part);
            } else {
                add(part);
            }
        }
    }

    private void addNested(String opening, Qualifier inner) {
        text.append(opening);
        deepest = Math.max(deepest, ++depth);
        add(inner);
        depth--;
        text.append(')');
    }

    private static String key(String path) {
        return QualifierScanner.isPlainKeyPath(path) ? path : quoted(path, "`");
    }

    private static String operand(@Nullable Object value) {
        if (value == null) {
            return "nil";
        }
        if (value instanceof Key<?> key) {
            return key(key.path());
        }
        if (value instanceof Qualifier.Variable variable) {
            return "$" + variable.name();
        }
        if (value instanceof List<?> items) {
            return items.stream().map(QualifierPrinter::operand).collect(Collectors.joining(", ", "(", ")"));
        }
        if (value instanceof EnterpriseObject object) {
            return operand(object.globalID());
        }
        if (value instanceof GlobalID id && !id.isTemporary()) {
            List<Object> key = id.keyValues();
            return operand(key.size() == 1 ? key.get(0) : key);
        }
        if (value instanceof Double || value instanceof Float) {
            String digits = value.toString();
            return Double.isFinite(((Number) value).doubleValue())
                    ? ValueType.format(new BigDecimal(digits))
                    : quoted(digits, "'");
        }
        return value instanceof Number || value instanceof Boolean
                ? ValueType.format(value)
                : quoted(ValueType.format(value), "'");
    }

    private static String quoted(String text, String quote) {
        return quote
                + text.replace("\\", "\\\\")
                        .replace(quote, "\\" + quote)
                        .replace("\n", "\\n")
                        .replace("\r", "\\r")
                + quote;
    }
}
