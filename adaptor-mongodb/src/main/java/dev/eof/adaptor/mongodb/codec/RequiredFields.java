package dev.eof.adaptor.mongodb.codec;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * The fields that a collection's validator requires of a document, or of one inside it. Null is otherwise written as a
 * missing field, which such a validator refuses although it may allow null. Immutable once built.
 */
public final class RequiredFields {
    public static final RequiredFields NONE = new RequiredFields();

    /** What holds for each field. The rules for an array's elements count as the array's own. */
    private final Map<String, RequiredFields> fields = new LinkedHashMap<>();

    private boolean required;
    private boolean namesNull;

    private RequiredFields() {}

    public static RequiredFields of(BsonDocument validator) {
        RequiredFields root = new RequiredFields();
        root.readFilter(validator);
        return root;
    }

    private void readFilter(BsonDocument filter) {
        filter.forEach((name, tests) -> {
            if (name.equals("$and")) {
                documents(tests).forEach(this::readFilter);
            } else if (name.equals("$jsonSchema")) {
                documents(tests).forEach(this::readSchema);
            } else if (tests instanceof BsonDocument test && !name.startsWith("$")) {
                RequiredFields field = this;
                for (String step : name.split("\\.", -1)) {
                    field = field.field(step);
                }
                field.required |= BsonBoolean.TRUE.equals(test.get("$exists")) || test.containsKey("$type");
                field.namesNull |= each(test.get("$type")).contains(new BsonString("null"));
            }
        });
    }

    private void readSchema(BsonDocument schema) {
        each(schema.get("required")).forEach(name -> field(name.asString().getValue()).required = true);
        schema.getDocument("properties", new BsonDocument())
                .forEach((name, inner) -> documents(inner).forEach(field(name)::readSchema));
        documents(schema.get("allOf")).forEach(this::readSchema);
        if (schema.get("items") instanceof BsonDocument items) {
            boolean ofTheArray = namesNull;
            readSchema(items);
            namesNull = ofTheArray;
        }
        namesNull |= namesNull(schema);
    }

    private static boolean namesNull(BsonDocument schema) {
        return Stream.of("bsonType", "type")
                        .anyMatch(key -> each(schema.get(key)).contains(new BsonString("null")))
                || each(schema.get("enum")).contains(BsonNull.VALUE)
                || Stream.of("anyOf", "oneOf")
                        .flatMap(key -> documents(schema.get(key)))
                        .anyMatch(RequiredFields::namesNull);
    }

    private RequiredFields field(String name) {
        return fields.computeIfAbsent(name, unused -> new RequiredFields());
    }

    private static List<BsonValue> each(@Nullable BsonValue oneOrMany) {
        return oneOrMany == null ? List.of() : oneOrMany instanceof BsonArray many ? many : List.of(oneOrMany);
    }

    private static Stream<BsonDocument> documents(@Nullable BsonValue oneOrMany) {
        return each(oneOrMany).stream().filter(BsonValue::isDocument).map(BsonValue::asDocument);
    }

    /** The rules for the field at the end of some steps. */
    public RequiredFields at(String... steps) {
        RequiredFields inner = this;
        for (String step : steps) {
            inner = inner.fields.getOrDefault(step, NONE);
        }
        return inner;
    }

    /** Whether this field must stay, as an explicit null, when its value is taken away. */
    public boolean isRequired() {
        return required;
    }

    /** Takes away the value at the end of some steps: the field goes, or becomes null if it is required. */
    public void clear(BsonDocument document, String[] steps) {
        if (at(steps).isRequired()) {
            FieldPaths.put(document, steps, BsonNull.VALUE);
        } else if (FieldPaths.get(document, Arrays.copyOf(steps, steps.length - 1)) instanceof BsonDocument parent) {
            parent.remove(steps[steps.length - 1]);
        }
    }

    /** A new value, with null in each required field that it lacks and whose validator names null. */
    public BsonValue completed(BsonValue value) {
        if (fields.isEmpty()) {
            return value;
        }
        if (value instanceof BsonArray items) {
            return new BsonArray(items.stream().map(this::completed).toList());
        }
        if (!(value instanceof BsonDocument document)) {
            return value;
        }
        BsonDocument complete = new BsonDocument();
        document.forEach((name, field) -> complete.put(name, at(name).completed(field)));
        fields.forEach((name, rules) -> {
            if (rules.required && rules.namesNull) {
                complete.putIfAbsent(name, BsonNull.VALUE);
            }
        });
        return complete;
    }
}
