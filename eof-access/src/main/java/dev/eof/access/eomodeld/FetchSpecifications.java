package dev.eof.access.eomodeld;

import static java.util.Objects.requireNonNull;

import dev.eof.access.modelfile.NodeBuilder;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.QueryException;
import dev.eof.api.internal.Limit;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns archived fetch specifications into their JSON form. One that cannot keep its meaning is left out whole. */
final class FetchSpecifications {
    private FetchSpecifications() {}

    static List<NodeBuilder> of(SourceEntity entity, Set<String> warnings) {
        Plist archive = requireNonNull(entity.bundle.fetchSpecifications().get(entity.name));
        List<NodeBuilder> nodes = new ArrayList<>();
        for (String name : archive.keys()) {
            Plist specification = archive.dictionary(name);
            try {
                nodes.add(translate(entity, name, specification));
            } catch (QueryException e) {
                warnings.add(specification.about(
                        entity.name, "the fetch specification '" + name + "' is left out: " + e.getMessage()));
            }
        }
        return nodes;
    }

    private static NodeBuilder translate(SourceEntity entity, String name, Plist specification) {
        Qualifier qualifier = specification.has("qualifier")
                ? qualifier(entity, specification.dictionary("qualifier"), 0)
                : Qualifier.all();
        boolean hasVariables = !qualifier.dropUnbound().equals(qualifier);
        Plist hints = specification.dictionary("hints");
        int limit = specification.number("fetchLimit");
        return new NodeBuilder(specification.location())
                .put("name", name)
                .putIf(specification.has("qualifier"), "qualifier", qualifier.toString())
                .flag("dropUnbound", hasVariables && !specification.flag("requiresAllQualifierBindingVariables"))
                .putUnlessEmpty(
                        "sort",
                        specification.dictionaries("sortOrderings").stream()
                                .map(FetchSpecifications::ordering)
                                .toList())
                .putIf(limit > 0, "limit", limit)
                .putUnlessEmpty("prefetch", specification.texts("prefetchingRelationshipKeyPaths"))
                .putIf(specification.has("isDeep") && !specification.flag("isDeep"), "deep", false)
                .flag("locks", specification.flag("locksObjects"))
                .flag("refreshes", specification.flag("refreshesRefetchedObjects"))
                .putIf(specification.has("rawRowKeyPaths"), "rawRows", specification.texts("rawRowKeyPaths"))
                .putUnlessEmpty("sql", hints.text("EOCustomQueryExpressionHintKey"))
                .putUnlessEmpty("storedProcedure", hints.text("EOStoredProcedureNameHintKey"))
                .flag("ignoreIfDangling", true);
    }

    private static String ordering(Plist ordering) {
        String selector = ordering.text("selectorName").toLowerCase(Locale.ROOT);
        return (selector.contains("descending") ? "-" : "")
                + ordering.text("key")
                + (selector.contains("insensitive") ? ":i" : "");
    }

    private static Qualifier qualifier(SourceEntity entity, Plist node, int depth) {
        if (depth > Limit.QUALIFIER_NESTING.value()) {
            throw new QueryException(Limit.QUALIFIER_NESTING.refusal());
        }
        List<Qualifier> parts = node.dictionaries("qualifiers").stream()
                .map(part -> qualifier(entity, part, depth + 1))
                .toList();
        return switch (className(node)) {
            case "EOAndQualifier" -> Qualifier.allOf(parts);
            case "EOOrQualifier" -> Qualifier.anyOf(parts);
            case "EONotQualifier" ->
                qualifier(entity, node.dictionary("qualifier"), depth + 1).not();
            case "EOKeyValueQualifier" ->
                new Qualifier.Comparison(node.text("key"), operator(entity, node), value(node));
            case "EOKeyComparisonQualifier" ->
                new Qualifier.Comparison(node.text("leftKey"), operator(entity, node), Key.of(node.text("rightKey")));
            default -> throw unknown("the qualifier class", className(node));
        };
    }

    private static Operator operator(SourceEntity entity, Plist node) {
        String selector = node.text("selectorName").replace(":", "");
        if (selector.equals("doesContain") && entity.relationships.containsKey(node.text("key"))) {
            return Operator.EQUAL;
        }
        return switch (selector) {
            case "isEqualTo" -> Operator.EQUAL;
            case "isNotEqualTo" -> Operator.NOT_EQUAL;
            case "isLessThan" -> Operator.LESS;
            case "isLessThanOrEqualTo" -> Operator.LESS_OR_EQUAL;
            case "isGreaterThan" -> Operator.GREATER;
            case "isGreaterThanOrEqualTo" -> Operator.GREATER_OR_EQUAL;
            case "isLike" -> Operator.LIKE;
            case "isCaseInsensitiveLike", "likeIgnoreCase" -> Operator.CASE_INSENSITIVE_LIKE;
            default -> throw unknown("the selector", selector);
        };
    }

    private static @Nullable Object value(Plist comparison) {
        Plist value = comparison.dictionary("value");
        return switch (className(value)) {
            case "" -> comparison.text("value");
            case "EONull", "NSKeyValueCoding$Null" -> null;
            case "EOQualifierVariable" -> variable(value.text("_key"));
            case "NSNumber", "NSDecimalNumber" -> number(value.text("value"));
            default -> throw unknown("the value class", className(value));
        };
    }

    private static Qualifier.Variable variable(String name) {
        if (!name.matches("[\\p{L}_][\\p{L}\\d_]*")) {
            throw unknown("the variable name", name);
        }
        return new Qualifier.Variable(name);
    }

    /** A boolean is archived as a number too. */
    private static Object number(String text) {
        return text.matches("-?\\d+(\\.\\d+)?") ? new BigDecimal(text) : text;
    }

    private static String className(Plist node) {
        return node.text("class").replaceFirst(".*\\.", "");
    }

    private static QueryException unknown(String what, String name) {
        return new QueryException(what + " '" + name + "' has no equivalent");
    }
}
