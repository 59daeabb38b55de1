package dev.eof.adaptor.mongodb.migration;

import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Restates a validator, or the filter of a partial index, with the present names of the fields. */
final class RenamedFilters {
    private final Renames renames;
    private @Nullable String stuck;

    RenamedFilters(Renames renames) {
        this.renames = renames;
    }

    /** A field that moves to another document, where the rule that named it could not follow. */
    Optional<String> stuckField() {
        return Optional.ofNullable(stuck);
    }

    BsonDocument filter(BsonDocument filter) {
        return filter(filter, "");
    }

    /** The prefix leads, by the former names, to the document that a rule is about. It is empty or ends with a dot. */
    private BsonDocument filter(BsonDocument filter, String prefix) {
        BsonDocument renamed = new BsonDocument();
        filter.forEach((name, test) -> {
            switch (name) {
                case "$and", "$or", "$nor", "$not", "$elemMatch" ->
                    renamed.put(name, each(test, inner -> filter(inner, prefix)));
                case "$jsonSchema" -> renamed.put(name, each(test, schema -> schema(schema, prefix)));
                case "$expr" -> renamed.put(name, expression(test));
                default -> {
                    boolean hasOperators = test instanceof BsonDocument tests
                            && !tests.isEmpty()
                            && tests.getFirstKey().startsWith("$");
                    if (name.startsWith("$")) {
                        renamed.put(name, test);
                    } else {
                        renamed.put(
                                unlessTaken(name, relative(prefix, name), filter),
                                hasOperators ? filter(test.asDocument(), prefix + name + ".") : test);
                    }
                }
            }
        });
        return renamed;
    }

    private BsonDocument schema(BsonDocument schema, String prefix) {
        BsonDocument renamed = new BsonDocument();
        schema.forEach((keyword, rule) -> renamed.put(
                keyword,
                switch (keyword) {
                    case "allOf", "anyOf", "oneOf", "not", "items", "additionalItems" ->
                        each(rule, inner -> schema(inner, prefix));
                    case "required" -> names(rule.asArray(), prefix);
                    case "properties", "dependencies" -> {
                        BsonDocument fields = new BsonDocument();
                        rule.asDocument()
                                .forEach((name, inner) -> fields.put(
                                        unlessTaken(name, property(prefix, name), rule.asDocument()),
                                        inner instanceof BsonArray names
                                                ? names(names, prefix)
                                                : schema(
                                                        inner.asDocument(),
                                                        keyword.equals("properties") ? prefix + name + "." : prefix)));
                        yield fields;
                    }
                    default -> rule;
                }));
        return renamed;
    }

    private BsonArray names(BsonArray names, String prefix) {
        return new BsonArray(names.stream()
                .map(name -> new BsonString(property(prefix, name.asString().getValue())))
                .distinct()
                .toList());
    }

    private BsonValue expression(BsonValue expression) {
        if (expression instanceof BsonString text) {
            Matcher field = Pattern.compile("(\\$\\$ROOT\\.|\\$\\$CURRENT\\.|\\$(?!\\$))(.+)")
                    .matcher(text.getValue());
            return field.matches() ? new BsonString(field.group(1) + renames.present(field.group(2))) : text;
        }
        if (expression instanceof BsonDocument operands && !operands.containsKey("$literal")) {
            BsonDocument renamed = new BsonDocument();
            operands.forEach((name, operand) -> renamed.put(name, expression(operand)));
            return renamed;
        }
        return expression instanceof BsonArray items
                ? new BsonArray(items.stream().map(this::expression).toList())
                : expression;
    }

    /** Whoever has written rules for both names has prepared for the rename. */
    private static String unlessTaken(String name, String present, BsonDocument rules) {
        return rules.containsKey(present) ? name : present;
    }

    private String property(String prefix, String name) {
        String present = relative(prefix, name);
        if (present.contains(".") && !present.equals(name)) {
            stuck = prefix + name;
            return name;
        }
        return present;
    }

    private String relative(String prefix, String name) {
        String around = prefix.isEmpty() ? "" : renames.present(prefix.substring(0, prefix.length() - 1)) + ".";
        String present = renames.present(prefix + name);
        if (present.equals(prefix + name)) {
            return name;
        }
        if (!present.startsWith(around)) {
            stuck = prefix + name;
            return name;
        }
        return present.substring(around.length());
    }

    private static BsonValue each(BsonValue oneOrMany, UnaryOperator<BsonDocument> change) {
        if (oneOrMany instanceof BsonArray many) {
            return new BsonArray(many.stream().map(one -> each(one, change)).toList());
        }
        return oneOrMany instanceof BsonDocument one ? change.apply(one) : oneOrMany;
    }
}
