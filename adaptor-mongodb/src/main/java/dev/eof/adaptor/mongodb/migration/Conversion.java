package dev.eof.adaptor.mongodb.migration;

import static dev.eof.adaptor.mongodb.migration.Expressions.call;
import static dev.eof.adaptor.mongodb.migration.Expressions.either;
import static dev.eof.adaptor.mongodb.migration.Expressions.failure;
import static dev.eof.adaptor.mongodb.migration.Expressions.get;
import static dev.eof.adaptor.mongodb.migration.Expressions.is;
import static dev.eof.adaptor.mongodb.migration.Expressions.let;
import static dev.eof.adaptor.mongodb.migration.Expressions.literal;
import static dev.eof.adaptor.mongodb.migration.Expressions.put;

import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.StoredValue;
import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.adaptor.mongodb.codec.Encoder;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.FieldForm;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.bson.BsonArray;
import org.bson.BsonBinary;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Converts the values of one field that its attribute cannot read. The others keep their BSON types. */
final class Conversion {
    /** The server converts these as EOF does, provided that the result converts back to the same. */
    private static final Map<ValueType, Set<BsonType>> EXACT = Map.of(
            ValueType.STRING, Set.of(BsonType.INT32, BsonType.INT64, BsonType.BOOLEAN),
            ValueType.INT, Set.of(BsonType.STRING, BsonType.BOOLEAN),
            ValueType.LONG, Set.of(BsonType.STRING, BsonType.BOOLEAN),
            ValueType.BOOLEAN, Set.of(BsonType.INT32, BsonType.INT64));

    private final SchemaChange.ChangeType change;
    private final Attribute member;
    private final Set<BsonType> found;

    /** Takes the other types that the check of the data has found. */
    Conversion(SchemaChange.ChangeType change, Set<BsonType> found) {
        this.change = change;
        this.member = Renames.memberOf(change.attribute());
        this.found = found;
    }

    /** Whether {@link #update} gives exactly what {@link #apply} does. */
    boolean isExactOnServer() {
        return !found.isEmpty()
                && member.form() == FieldForm.USUAL
                && EXACT.getOrDefault(member.type(), Set.of()).containsAll(found);
    }

    /** The server's own conversion. Unless that is exact, it only serves to show a validator or an index what is to come. */
    FieldUpdate update() {
        List<String> steps = Renames.stepsOf(change.attribute());
        UnaryOperator<BsonValue> scalar = value -> either(
                is(value, found.stream().map(BsonForms::alias).toArray(String[]::new)),
                isExactOnServer() ? exactly(value) : roughly(value),
                isExactOnServer() ? either(is(value, readableTypes()), value, failure()) : value);
        BsonDocument stage = Expressions.stage(
                FieldUpdates.holdersOf(change.path()),
                document -> let(
                        "value",
                        get(document, steps),
                        value -> either(
                                is(value, "missing", "null"),
                                document,
                                put(
                                        document,
                                        steps,
                                        change.attribute() == member
                                                ? scalar.apply(value)
                                                : Expressions.each(value, scalar)))));
        return new FieldUpdate(new BsonDocument(), stage, null);
    }

    private String[] readableTypes() {
        return BsonForms.typesBeside(BsonType.NULL, member.type()).stream()
                .map(BsonForms::alias)
                .toArray(String[]::new);
    }

    private BsonValue exactly(BsonValue value) {
        return let("converted", convert(value, usualType(), null), converted -> {
            BsonValue survives = member.type() != ValueType.STRING
                    ? call("$eq", convert(converted, call("$type", value), null), value)
                    : call(
                            "$lte",
                            call("$strLenCP", converted),
                            new BsonInt32(member.width().orElse(Integer.MAX_VALUE)));
            return either(survives, converted, failure());
        });
    }

    private BsonValue roughly(BsonValue value) {
        return member.type() == ValueType.UUID
                ? literal(new BsonBinary(new UUID(0, 0)))
                : convert(value, usualType(), value);
    }

    /** Whether {@link #update} leaves different values different. */
    boolean keepsValuesApart() {
        return member.type() != ValueType.UUID;
    }

    private BsonValue usualType() {
        return new BsonString(
                switch (member.type()) {
                    case INT -> "int";
                    case LONG -> "long";
                    case DOUBLE -> "double";
                    case DECIMAL -> "decimal";
                    case BOOLEAN -> "bool";
                    case DATE, DATETIME, INSTANT -> "date";
                    case OBJECT_ID -> "objectId";
                    default -> "string";
                });
    }

    private static BsonValue convert(BsonValue value, BsonValue type, @Nullable BsonValue onError) {
        BsonDocument operands = new BsonDocument("input", value).append("to", type);
        return call("$convert", onError == null ? operands : operands.append("onError", onError));
    }

    /** The name of the document's own field that holds the values. */
    String outermostField() {
        return Renames.stepsOf(change.path().get(0)).get(0);
    }

    /** Converts a document in place. Throws IllegalArgumentException, with the reason, if a value would not survive. */
    void apply(BsonDocument document) {
        apply(document, change.path());
    }

    private void apply(BsonDocument document, List<Attribute> path) {
        String[] steps = FieldPaths.steps(path.get(0));
        BsonValue held = FieldPaths.get(document, steps);
        if (held == null || held.isNull()) {
            return;
        }
        if (path.size() > 1) {
            for (BsonValue item : held instanceof BsonArray items ? items : List.of(held)) {
                if (item instanceof BsonDocument inner) {
                    apply(inner, path.subList(1, path.size()));
                }
            }
        } else if (held instanceof BsonArray items && change.attribute().type() == ValueType.LIST) {
            items.replaceAll(this::converted);
        } else {
            FieldPaths.put(document, steps, converted(held));
        }
    }

    private BsonValue converted(BsonValue value) {
        StoredValue stored = value.isNull() ? StoredValue.Missing.UNREADABLE : StoredFields.scalar(member, value);
        if (stored instanceof StoredValue.Missing) {
            throw new IllegalArgumentException("it is no value of the type " + member.type());
        }
        return stored instanceof StoredValue.OtherType other
                ? Encoder.encode(member, change.convert(other.value()))
                : value;
    }
}
