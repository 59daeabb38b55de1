package dev.eof.adaptor.mongodb.migration;

import dev.eof.adaptor.mongodb.codec.FieldPaths;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Builds the expressions of an update pipeline. They take each field's name as it is, and never look into an array unasked. */
final class Expressions {
    /** The code of the error by which {@link #failure} ends an update. */
    static final int FAILED = 241;

    static final BsonValue ROOT = new BsonString("$$ROOT");
    static final BsonValue NOTHING = new BsonString("$$REMOVE");

    private Expressions() {}

    static BsonDocument call(String operator, BsonValue... operands) {
        return new BsonDocument(operator, operands.length == 1 ? operands[0] : new BsonArray(List.of(operands)));
    }

    static BsonValue literal(BsonValue value) {
        return call("$literal", value);
    }

    static BsonValue either(BsonValue test, BsonValue then, BsonValue otherwise) {
        return call("$cond", test, then, otherwise);
    }

    static BsonValue is(BsonValue value, String... types) {
        return types.length == 1
                ? call("$eq", call("$type", value), new BsonString(types[0]))
                : call(
                        "$in",
                        call("$type", value),
                        new BsonArray(Stream.of(types).map(BsonString::new).toList()));
    }

    /** Works a value out once. The body gets the variable that stands for it. */
    static BsonValue let(String name, BsonValue value, UnaryOperator<BsonValue> body) {
        return call(
                "$let",
                new BsonDocument("vars", new BsonDocument(name, value))
                        .append("in", body.apply(new BsonString("$$" + name))));
    }

    /** No type's name is a number, and the server cannot tell that before it has a document. */
    static BsonValue failure() {
        return call("$toInt", call("$type", new BsonString("$_id")));
    }

    /** What a document holds at some steps, which is missing below anything but a document. */
    static BsonValue get(BsonValue document, List<String> steps) {
        if (steps.size() > 1) {
            return let(
                    "parent",
                    get(document, steps.subList(0, steps.size() - 1)),
                    parent -> either(
                            is(parent, "object"), get(parent, steps.subList(steps.size() - 1, steps.size())), NOTHING));
        }
        String step = steps.get(0);
        return document instanceof BsonString variable && FieldPaths.isPlainName(step)
                ? new BsonString(variable.getValue() + "." + step)
                : call("$getField", new BsonDocument("field", literal(new BsonString(step))).append("input", document));
    }

    /** A document with a value at some steps, or without the field for {@link #NOTHING}. It fails sooner than replace a plain parent. */
    static BsonValue put(BsonValue document, List<String> steps, BsonValue value) {
        BsonValue inner = value;
        if (steps.size() > 1) {
            BsonValue held = get(document, steps.subList(0, 1));
            BsonValue parent = either(
                    is(held, "object"),
                    held,
                    either(is(held, "missing", "null"), literal(new BsonDocument()), failure()));
            inner = let("around", parent, around -> put(around, steps.subList(1, steps.size()), value));
        }
        return call(
                "$setField",
                new BsonDocument("field", literal(new BsonString(steps.get(0))))
                        .append("input", document)
                        .append("value", inner));
    }

    /** Changes each element of an array, or else the value itself. */
    static BsonValue each(BsonValue value, UnaryOperator<BsonValue> change) {
        BsonValue array = let(
                "items",
                value,
                items -> call(
                        "$map",
                        new BsonDocument("input", either(is(items, "array"), items, new BsonArray(List.of(items))))
                                .append("in", change.apply(new BsonString("$$this")))));
        return let("changed", array, changed -> either(is(value, "array"), changed, call("$first", changed)));
    }

    /**
     * The stage that changes every document which some holders lead to, through any lists.
     *
     * @param holders the places at which each holder may be, outermost first
     */
    static BsonDocument stage(List<List<List<String>>> holders, UnaryOperator<BsonValue> change) {
        return call("$replaceWith", within(ROOT, holders, change));
    }

    private static BsonValue within(
            BsonValue start, List<List<List<String>>> holders, UnaryOperator<BsonValue> change) {
        if (holders.isEmpty()) {
            return change.apply(start);
        }
        BsonValue result = start;
        for (List<String> place : holders.get(0)) {
            UnaryOperator<BsonValue> inside =
                    item -> either(is(item, "object"), within(item, holders.subList(1, holders.size()), change), item);
            result = let(
                    "document",
                    result,
                    document -> let(
                            "held",
                            get(document, place),
                            held -> either(
                                    is(held, "object", "array"),
                                    let("result", each(held, inside), changed -> put(document, place, changed)),
                                    document)));
        }
        return result;
    }
}
