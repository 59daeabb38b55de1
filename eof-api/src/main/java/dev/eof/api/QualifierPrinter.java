package dev.eof.api;

import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes a qualifier in the syntax that the parser reads. */
final class QualifierPrinter {
    private QualifierPrinter() {}

    static String print(Qualifier qualifier) {
        if (qualifier instanceof Qualifier.And and) {
            return join(and.qualifiers(), " and ", "true");
        }
        if (qualifier instanceof Qualifier.Or or) {
            return join(or.qualifiers(), " or ", "false");
        }
        if (qualifier instanceof Qualifier.Not not) {
            return "not (" + print(not.qualifier()) + ")";
        }
        if (qualifier instanceof Qualifier.Exists exists) {
            return "exists(" + key(exists.keyPath()) + ", " + print(exists.qualifier()) + ")";
        }
        Qualifier.Comparison comparison = (Qualifier.Comparison) qualifier;
        String right =
                comparison.operator() == Qualifier.Operator.BETWEEN && comparison.operand() instanceof List<?> ends
                        ? operand(ends.get(0)) + " and " + operand(ends.get(1))
                        : operand(comparison.operand());
        return key(comparison.keyPath()) + " " + comparison.operator() + " " + right;
    }

    private static String join(List<Qualifier> parts, String word, String whenEmpty) {
        StringJoiner text = new StringJoiner(word).setEmptyValue(whenEmpty);
        for (Qualifier part : parts) {
            text.add(
                    part instanceof Qualifier.Or || part instanceof Qualifier.And
                            ? "(" + print(part) + ")"
                            : print(part));
        }
        return text.toString();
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
