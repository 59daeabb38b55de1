package dev.eof.adaptor.mongodb.migration;

import static dev.eof.adaptor.mongodb.migration.Expressions.NOTHING;
import static dev.eof.adaptor.mongodb.migration.Expressions.ROOT;
import static dev.eof.adaptor.mongodb.migration.Expressions.call;
import static dev.eof.adaptor.mongodb.migration.Expressions.either;
import static dev.eof.adaptor.mongodb.migration.Expressions.failure;
import static dev.eof.adaptor.mongodb.migration.Expressions.get;
import static dev.eof.adaptor.mongodb.migration.Expressions.is;
import static dev.eof.adaptor.mongodb.migration.Expressions.let;
import static dev.eof.adaptor.mongodb.migration.Expressions.literal;
import static dev.eof.adaptor.mongodb.migration.Expressions.put;
import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.mongodb.codec.AttributeForms;
import dev.eof.adaptor.mongodb.codec.Encoder;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.api.model.Attribute;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Renames and fills fields at any depth. Each update fails at a document that {@link StoredFields} would have objected to. */
final class FieldUpdates {
    private FieldUpdates() {}

    /**
     * The updates that give fields their names. Inner fields come first, under every name of their holders, so that a
     * holder which a document has twice stays the same in both places.
     *
     * @param keepsFormer whether they only copy
     */
    static List<FieldUpdate> renaming(List<SchemaChange.RenameColumn> renames, boolean keepsFormer) {
        return renames.stream()
                .map(rename -> Map.entry(rename.path(), rename.table()))
                .distinct()
                .sorted(Comparator.comparingInt(field -> -field.getKey().size()))
                .flatMap(field -> formerPlaces(last(field.getKey()))
                        .map(place -> rename(field.getValue(), field.getKey(), place, keepsFormer)))
                .toList();
    }

    private static Stream<List<String>> formerPlaces(Attribute attribute) {
        return attribute.formerNames().stream().flatMap(name -> Renames.placesOf(name).stream());
    }

    private static FieldUpdate rename(
            TableDefinition table, List<Attribute> path, List<String> from, boolean keepsFormer) {
        Attribute attribute = last(path);
        List<Attribute> holders = path.subList(0, path.size() - 1);
        List<String> to = Renames.stepsOf(attribute);
        List<String> inside =
                Renames.namesInside(from, holders.isEmpty() ? table.columns() : Renames.fieldsOf(last(holders)));
        BsonDocument stage = Expressions.stage(
                holders.stream()
                        .map(holder -> Stream.concat(Stream.of(Renames.stepsOf(holder)), formerPlaces(holder))
                                .toList())
                        .toList(),
                document -> let(
                        "former",
                        get(document, from),
                        former -> either(
                                isNoValue(former, attribute, inside),
                                document,
                                moved(document, former, from, to, keepsFormer))));
        if (!holders.isEmpty() || !isPlain(from)) {
            return new FieldUpdate(new BsonDocument(), stage, null);
        }
        BsonDocument filter = exists(from.get(0), true);
        if (keepsFormer || !isPlain(to) || !inside.isEmpty()) {
            return new FieldUpdate(filter, stage, null);
        }
        return new FieldUpdate(
                filter,
                stage,
                new FieldUpdate.Request(
                        Filters.all(List.of(filter, exists(to.get(0), false))),
                        call("$rename", new BsonDocument(from.get(0), new BsonString(to.get(0))))));
    }

    private static BsonValue isNoValue(BsonValue former, Attribute attribute, List<String> namesInside) {
        if (namesInside.isEmpty()) {
            return is(former, "missing");
        }
        if (attribute.type().isScalar()) {
            return is(former, "missing", "object");
        }
        BsonValue hasNone = new BsonDocument(
                "$and",
                new BsonArray(namesInside.stream()
                        .map(name -> is(get(former, List.of(name)), "missing"))
                        .toList()));
        return either(is(former, "object"), call("$not", hasNone), is(former, "missing"));
    }

    private static BsonValue moved(
            BsonValue document, BsonValue former, List<String> from, List<String> to, boolean keepsFormer) {
        if (Renames.encloses(to, from)) {
            BsonValue alone = former;
            for (int i = from.size() - 1; i >= to.size(); i--) {
                alone = put(literal(new BsonDocument()), List.of(from.get(i)), alone);
            }
            return either(call("$eq", get(document, to), alone), put(document, to, former), failure());
        }
        return let(
                "rest",
                keepsFormer ? document : put(document, from, NOTHING),
                rest -> let(
                        "present",
                        get(rest, to),
                        present -> either(
                                is(present, "missing", "null"),
                                put(rest, to, former),
                                either(
                                        call("$or", is(former, "null"), call("$eq", former, present)),
                                        rest,
                                        failure()))));
    }

    /** The updates that put defaults where a field is missing, and perhaps also where it is null. */
    static List<FieldUpdate> filling(List<Attribute> path, List<SchemaChange.Fill> fills, boolean alsoNulls) {
        return fills.stream().map(fill -> fill(path, fill, alsoNulls)).toList();
    }

    private static FieldUpdate fill(List<Attribute> path, SchemaChange.Fill fill, boolean alsoNulls) {
        List<String> steps = Renames.stepsOf(last(path));
        BsonValue value = Encoder.encode(last(path), fill.value());
        BsonDocument stage = Expressions.stage(
                holdersOf(path),
                document -> either(
                        alsoNulls ? is(get(document, steps), "missing", "null") : is(get(document, steps), "missing"),
                        put(document, steps, literal(value)),
                        document));
        List<BsonDocument> filters = new ArrayList<>();
        boolean canFilter = fill.where().keySet().stream().allMatch(Filters::canEqual);
        for (Map.Entry<Attribute, Object> mark : fill.where().entrySet()) {
            Attribute column = mark.getKey();
            BsonArray forms = new BsonArray(AttributeForms.others(column, mark.getValue()));
            forms.add(Encoder.encode(column, mark.getValue()));
            BsonValue applies = call("$in", get(ROOT, Renames.stepsOf(column)), literal(forms));
            stage = call("$replaceWith", either(applies, requireNonNull(stage.get("$replaceWith")), ROOT));
            if (canFilter) {
                filters.add(Filters.holds(column, mark.getValue()));
            }
        }
        if (path.size() > 1 || !isPlain(steps) || !canFilter) {
            return new FieldUpdate(new BsonDocument(), stage, null);
        }
        filters.add(alsoNulls ? new BsonDocument(steps.get(0), BsonNull.VALUE) : exists(steps.get(0), false));
        BsonDocument filter = Filters.all(filters);
        return new FieldUpdate(
                filter, stage, new FieldUpdate.Request(filter, call("$set", new BsonDocument(steps.get(0), value))));
    }

    /** The places of the holders of a path's last field, once they have their names. */
    static List<List<List<String>>> holdersOf(List<Attribute> path) {
        return path.subList(0, path.size() - 1).stream()
                .map(holder -> List.of(Renames.stepsOf(holder)))
                .toList();
    }

    private static boolean isPlain(List<String> steps) {
        return steps.size() == 1 && FieldPaths.isPlainName(steps.get(0));
    }

    private static BsonDocument exists(String field, boolean exists) {
        return new BsonDocument(field, call("$exists", BsonBoolean.valueOf(exists)));
    }

    private static Attribute last(List<Attribute> path) {
        return path.get(path.size() - 1);
    }
}
