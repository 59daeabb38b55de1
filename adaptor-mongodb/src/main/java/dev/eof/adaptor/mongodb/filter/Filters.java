package dev.eof.adaptor.mongodb.filter;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.mongodb.codec.AttributeForms;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.FieldForm;
import dev.eof.api.spi.Condition;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Translates conditions into the server's filters. */
public final class Filters {
    /** Each level of a condition takes up to three of the server's levels. */
    private static final int DEEPEST = 30;

    /** The path, with its last dot, of the embedded object whose fields are meant; empty at the top. */
    private final String prefix;

    /** Whether this translates inside {@code $elemMatch}, where the server allows no expressions. */
    private final boolean inList;

    private Filters(String prefix, boolean inList) {
        this.prefix = prefix;
        this.inList = inList;
    }

    public static BsonDocument of(Condition condition) {
        // This allows one level more than canTranslate, since the conditions that passed it may be joined by an And.
        return new Filters("", false).translate(condition, -1);
    }

    /** The filter for a condition on the one embedded object at a path, or null if the server cannot test that. */
    public static @Nullable BsonDocument ofObjectAt(String path, Condition condition) {
        try {
            return new Filters(path + ".", false).translate(condition, 0);
        } catch (Untranslatable e) {
            return null;
        }
    }

    public static boolean canTranslate(Condition condition) {
        try {
            if (!(condition instanceof Condition.In in
                    && in.attributes().stream().allMatch(Filters::canEqual))) {
                new Filters("", false).translate(condition, 0);
            }
            return true;
        } catch (Untranslatable e) {
            return false;
        }
    }

    /** Whether {@link #holds} can test an attribute. */
    public static boolean canEqual(Attribute attribute) {
        return attribute.type().isScalar() && FieldPaths.isAddressable(attribute);
    }

    /** Tests an attribute for one value, in any of its forms. */
    public static BsonDocument holds(Attribute attribute, @Nullable Object value) {
        String path = FieldPaths.path(attribute);
        return value == null ? equal(path, null) : passes(path, ValueFilters.equalToAny(attribute, List.of(value)));
    }

    private BsonDocument translate(Condition condition, int depth) {
        if (depth > DEEPEST) {
            throw new Untranslatable();
        }
        if (condition instanceof Condition.And and) {
            return all(
                    and.parts().stream().map(part -> translate(part, depth + 1)).toList());
        }
        if (condition instanceof Condition.Or or) {
            return any(
                    or.parts().stream().map(part -> translate(part, depth + 1)).toList());
        }
        if (condition instanceof Condition.Not not) {
            return new BsonDocument("$nor", new BsonArray(List.of(translate(not.condition(), depth + 1))));
        }
        if (condition instanceof Condition.IsNull isNull) {
            return isNull(isNull.attribute());
        }
        if (condition instanceof Condition.Compare compare) {
            Attribute attribute = scalar(compare.attribute());
            return passes(path(attribute), ValueFilters.compare(attribute, compare.operator(), compare.value()));
        }
        if (condition instanceof Condition.CompareColumns columns) {
            return columns(columns);
        }
        if (condition instanceof Condition.Like like) {
            return like(like);
        }
        if (condition instanceof Condition.In in) {
            return in(in.attributes(), in.keys(), 0);
        }
        if (condition instanceof Condition.Within within) {
            return within(within.attribute(), within.condition(), depth + 1);
        }
        throw new Untranslatable();
    }

    private BsonDocument isNull(Attribute attribute) {
        if (attribute.form() == FieldForm.LITERAL) {
            throw new Untranslatable();
        }
        BsonDocument isNull = equal(path(attribute), null);
        // The server would also find an array with a null in it.
        return attribute.type() == ValueType.ANY ? all(List.of(isNull, isNoArray(path(attribute)))) : isNull;
    }

    /** Groups compound keys by their leading values, so that the server has few branches to plan. */
    private BsonDocument in(List<Attribute> attributes, Collection<Tuple> keys, int at) {
        Attribute attribute = scalar(attributes.get(at));
        if (at == attributes.size() - 1) {
            List<Object> values =
                    keys.stream().map(key -> requireNonNull(key.get(at))).toList();
            return passes(path(attribute), ValueFilters.equalToAny(attribute, values));
        }
        Map<Tuple, List<Tuple>> groups = keys.stream().collect(Collectors.groupingBy(key -> Tuple.of(key.get(at))));
        List<BsonDocument> branches = new ArrayList<>();
        groups.forEach((value, group) -> branches.add(all(List.of(
                passes(path(attribute), ValueFilters.equalToAny(attribute, value.toList())),
                in(attributes, group, at + 1)))));
        return any(branches);
    }

    private BsonDocument like(Condition.Like like) {
        String path = path(text(like.attribute()));
        BsonDocument strings = new BsonDocument(path, LikeFilters.test(like.pattern()));
        if (!LikeFilters.mayMatchObjectId(like.pattern())) {
            return strings;
        }
        BsonDocument match = new BsonDocument("input", asText(path)).append("regex", LikeFilters.regex(like.pattern()));
        BsonDocument ids = all(List.of(
                new BsonDocument(path, ValueFilters.ofType("objectId")),
                expression(new BsonDocument("$regexMatch", match))));
        return any(List.of(strings, ids));
    }

    /** An expression compares stored forms, so it serves only types whose forms it can bring into one order. */
    private BsonDocument columns(Condition.CompareColumns columns) {
        BsonArray operands = new BsonArray();
        List<BsonDocument> parts = new ArrayList<>();
        for (Attribute attribute : List.of(columns.left(), columns.right())) {
            if (AttributeForms.hidesOrder(attribute)) {
                throw new Untranslatable();
            }
            String path = path(attribute);
            operands.add(
                    switch (attribute.type()) {
                        case INT, LONG, BOOLEAN, DATE, TIME, DATETIME, INSTANT -> new BsonString("$" + path);
                        case STRING, OBJECT_ID -> asText(path);
                        default -> throw new Untranslatable();
                    });
            parts.add(new BsonDocument(path, new BsonDocument("$ne", BsonNull.VALUE)));
        }
        parts.add(expression(ValueFilters.test(columns.operator(), operands)));
        return all(parts);
    }

    private BsonDocument within(Attribute attribute, Condition condition, int depth) {
        String path = path(attribute);
        if (attribute.type() == ValueType.EMBEDDED) {
            return withinOne(path, attribute, condition, depth);
        }
        List<BsonDocument> tests = attribute.element().type().isScalar()
                ? ElementFilters.of(condition)
                : List.of(new Filters("", true).translate(condition, depth));
        List<BsonDocument> filters = new ArrayList<>();
        for (BsonDocument test : tests) {
            filters.add(
                    test.isEmpty()
                            ? new BsonDocument(path + ".0", new BsonDocument("$exists", BsonBoolean.TRUE))
                            : new BsonDocument(path, new BsonDocument("$elemMatch", test)));
        }
        if (attribute.form() == FieldForm.MIXED) {
            filters.add(all(List.of(isNoArray(path), withinOne(path, attribute.element(), condition, depth + 1))));
        }
        return any(filters);
    }

    /** Tests the one embedded object or scalar at a path. */
    private BsonDocument withinOne(String path, Attribute member, Condition condition, int depth) {
        BsonDocument matches = member.type() == ValueType.EMBEDDED
                ? new Filters(path + ".", inList).translate(condition, depth)
                : any(ElementFilters.of(condition).stream()
                        .map(test -> test.isEmpty() ? test : new BsonDocument(path, test))
                        .toList());
        return all(List.of(new BsonDocument(path, new BsonDocument("$ne", BsonNull.VALUE)), matches));
    }

    private static BsonDocument isNoArray(String path) {
        return new BsonDocument(path, new BsonDocument("$not", ValueFilters.ofType("array")));
    }

    private BsonDocument expression(BsonDocument expression) {
        if (inList) {
            throw new Untranslatable();
        }
        return new BsonDocument("$expr", expression);
    }

    private static BsonValue asText(String path) {
        return new BsonDocument("$toString", new BsonString("$" + path));
    }

    private String path(Attribute attribute) {
        if (!FieldPaths.isAddressable(attribute)) {
            throw new Untranslatable();
        }
        return prefix + FieldPaths.path(attribute);
    }

    private static Attribute scalar(Attribute attribute) {
        if (!attribute.type().isScalar()) {
            throw new Untranslatable();
        }
        return attribute;
    }

    static Attribute text(Attribute attribute) {
        if (attribute.type().javaClass() != String.class || AttributeForms.hidesOrder(attribute)) {
            throw new Untranslatable();
        }
        return attribute;
    }

    /** Tests a field for one value. A null value matches a field that is null or missing. */
    public static BsonDocument equal(String path, @Nullable BsonValue value) {
        return new BsonDocument(path, new BsonDocument("$eq", value == null ? BsonNull.VALUE : value));
    }

    public static BsonDocument passes(String path, List<BsonDocument> tests) {
        return tests.size() == 1
                ? new BsonDocument(path, tests.get(0))
                : any(tests.stream().map(test -> new BsonDocument(path, test)).toList());
    }

    public static BsonDocument all(List<BsonDocument> filters) {
        BsonDocument merged = merged(filters);
        return merged != null ? merged : new BsonDocument("$and", new BsonArray(filters));
    }

    /** The entries of all the documents in one, or null if two have a key in common. */
    static @Nullable BsonDocument merged(List<BsonDocument> documents) {
        BsonDocument merged = new BsonDocument();
        int entries = 0;
        for (BsonDocument document : documents) {
            merged.putAll(document);
            entries += document.size();
        }
        return merged.size() == entries ? merged : null;
    }

    public static BsonDocument any(List<BsonDocument> filters) {
        if (filters.isEmpty()) {
            return new BsonDocument(FieldPaths.ID, new BsonDocument("$in", new BsonArray()));
        }
        return filters.size() == 1 ? filters.get(0) : new BsonDocument("$or", new BsonArray(filters));
    }
}
