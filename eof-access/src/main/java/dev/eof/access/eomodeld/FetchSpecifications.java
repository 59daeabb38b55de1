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
    private final SourceEntity entity;
    private final Entities entities;
    private final Set<String> warnings;

    FetchSpecifications(SourceEntity entity, Entities entities, Set<String> warnings) {
        this.entity = entity;
        this.entities = entities;
        this.warnings = warnings;
    }

    List<NodeBuilder> translate() {
        Plist archive = requireNonNull(entity.bundle.fetchSpecifications().get(entity.name));
        List<NodeBuilder> nodes = new ArrayList<>();
        for (String name : archive.keys()) {
            Plist specification = archive.dictionary(name);
            try {
                nodes.add(translate(name, specification));
            } catch (QueryException e) {
                warn(name, specification, "is left out: " + e.getMessage());
            }
        }
        return nodes;
    }

    private NodeBuilder translate(String name, Plist specification) {
        Plist hints = specification.dictionary("hints");
        String sql = hints.text("EOCustomQueryExpressionHintKey");
        String procedure = sql.isEmpty() ? hints.text("EOStoredProcedureNameHintKey") : "";
        NodeBuilder node = new NodeBuilder(specification.location())
                .put("name", name)
                .putAll(
                        sql.isEmpty() && procedure.isEmpty()
                                ? selection(specification)
                                : besideCommand(name, specification))
                .putUnlessEmpty("prefetch", specification.texts("prefetchingRelationshipKeyPaths"))
                .flag("refreshes", specification.flag("refreshesRefetchedObjects"))
                .putIf(specification.has("rawRowKeyPaths"), "rawRows", specification.texts("rawRowKeyPaths"))
                .putUnlessEmpty("sql", sql)
                .putUnlessEmpty("storedProcedure", procedure)
                .flag("ignoreIfDangling", true);
        if (!procedure.isEmpty() && specification.has("qualifier")) {
            warn(
                    name,
                    specification,
                    "calls its procedure without arguments. To pass some, use StoreCommand.procedure");
        }
        if (UserInfo.isIn(specification)) {
            warn(name, specification, "loses its userInfo");
        }
        return node;
    }

    private NodeBuilder selection(Plist specification) {
        Qualifier qualifier =
                specification.has("qualifier") ? qualifier(specification.dictionary("qualifier"), 0) : Qualifier.all();
        boolean hasVariables = !qualifier.dropUnbound().equals(qualifier);
        int limit = specification.number("fetchLimit");
        return new NodeBuilder(specification.location())
                .putIf(specification.has("qualifier"), "qualifier", qualifier.toString())
                .flag("dropUnbound", hasVariables && !specification.flag("requiresAllQualifierBindingVariables"))
                .putUnlessEmpty(
                        "sort",
                        specification.dictionaries("sortOrderings").stream()
                                .map(FetchSpecifications::ordering)
                                .toList())
                .putIf(limit > 0, "limit", limit)
                .putIf(specification.has("isDeep") && !specification.flag("isDeep"), "deep", false)
                .flag("locks", specification.flag("locksObjects"));
    }

    /** Beside custom SQL or a procedure, WebObjects ignores the qualifier, the sort and the depth. */
    private NodeBuilder besideCommand(String name, Plist specification) {
        if (specification.has("rawRowKeyPaths")) {
            warn(name, specification, "keys its raw rows by the labels of its result's columns");
        } else if (entity.isAbstract()) {
            throw new QueryException("the rows of a command cannot become objects of an abstract entity");
        }
        if (specification.number("fetchLimit") > 0 || specification.flag("locksObjects")) {
            warn(name, specification, "neither limits nor locks the rows of its command. Do that in the command");
        }
        return new NodeBuilder(specification.location()).put("deep", false);
    }

    private void warn(String name, Plist specification, String finding) {
        warnings.add(specification.about(entity.name, "the fetch specification '" + name + "' " + finding));
    }

    private static String ordering(Plist ordering) {
        String selector = ordering.text("selectorName").toLowerCase(Locale.ROOT);
        return (selector.contains("descending") ? "-" : "")
                + ordering.text("key")
                + (selector.contains("insensitive") ? ":i" : "");
    }

    private Qualifier qualifier(Plist node, int depth) {
        if (depth > Limit.QUALIFIER_NESTING.value()) {
            throw new QueryException(Limit.QUALIFIER_NESTING.refusal());
        }
        List<Qualifier> parts = node.dictionaries("qualifiers").stream()
                .map(part -> qualifier(part, depth + 1))
                .toList();
        return switch (className(node)) {
            case "EOAndQualifier" -> Qualifier.allOf(parts);
            case "EOOrQualifier" -> Qualifier.anyOf(parts);
            case "EONotQualifier" ->
                qualifier(node.dictionary("qualifier"), depth + 1).not();
            case "EOKeyValueQualifier" -> comparison(node.text("key"), operator(node), value(node));
            case "EOKeyComparisonQualifier" ->
                new Qualifier.Comparison(
                        toAttribute(node.text("leftKey")), operator(node), Key.of(toAttribute(node.text("rightKey"))));
            default -> throw unknown("the qualifier class", className(node));
        };
    }

    /** To compare a to-many with nil is to ask whether it is empty. */
    private Qualifier comparison(String keyPath, Operator operator, @Nullable Object value) {
        boolean asksIfEmpty = value == null
                && (operator == Operator.EQUAL || operator == Operator.NOT_EQUAL)
                && entities.follow(entity, keyPath)
                        .filter(Entities.End::isToMany)
                        .isPresent();
        if (!asksIfEmpty) {
            return new Qualifier.Comparison(keyPath, operator, value);
        }
        Qualifier some = new Qualifier.Exists(keyPath, Qualifier.all());
        return operator == Operator.EQUAL ? some.not() : some;
    }

    /** Two paths to objects are compared by the objects' keys. */
    private String toAttribute(String keyPath) {
        return entities.follow(entity, keyPath)
                .map(end -> end.destination().key)
                .filter(key -> key.size() == 1)
                .map(key -> keyPath + "." + key.get(0))
                .orElse(keyPath);
    }

    private Operator operator(Plist node) {
        String selector = node.text("selectorName").replace(":", "");
        if (selector.equals("doesContain")
                && (entity.relationships.containsKey(node.text("key"))
                        || entities.follow(entity, node.text("key")).isPresent())) {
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
