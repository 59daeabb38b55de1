package dev.eof.adaptor.mongodb.schema;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** The forms that one field has taken in the documents seen so far. */
final class ObservedField {
    private static final int DEEPEST = 16;
    private static final int MOST_FIELDS = 500;
    private static final int MILLISECONDS = 3;
    private static final long LARGEST_EXACT_DOUBLE = 1L << 53;

    private final int depth;
    private final Set<ValueType> types = EnumSet.noneOf(ValueType.class);
    private final Map<String, ObservedField> fields = new LinkedHashMap<>();
    private @Nullable ObservedField elements;
    private @Nullable String obstacle;
    private boolean beyondDouble;
    private int values;

    ObservedField(int depth) {
        this.depth = depth;
    }

    void see(BsonValue value) {
        if (value.isNull()) {
            return;
        }
        values++;
        ValueType type = BsonForms.typeOf(value);
        if (type == null) {
            obstacle = "a model has no type for its BSON "
                    + value.getBsonType().name().toLowerCase(Locale.ROOT);
        } else if (depth > DEEPEST) {
            obstacle = "it is nested too deeply";
        } else {
            types.add(type);
            if (value instanceof BsonDocument document) {
                document.forEach(this::seeField);
            } else if (value instanceof BsonArray array) {
                array.forEach(this::seeElement);
            } else if (type == ValueType.LONG) {
                beyondDouble |= Math.abs((double) value.asInt64().getValue()) >= LARGEST_EXACT_DOUBLE;
            }
        }
    }

    private void seeField(String name, BsonValue value) {
        if (depth > 0 && fields.size() == MOST_FIELDS && !fields.containsKey(name)) {
            obstacle = "its field names seem to be data";
        } else {
            fields.computeIfAbsent(name, unused -> new ObservedField(depth + 1)).see(value);
        }
    }

    private void seeElement(BsonValue element) {
        if (element.isNull() || element.isArray()) {
            obstacle = "it is an array with nulls or arrays in it";
        } else {
            elements = elements != null ? elements : new ObservedField(depth + 1);
            elements.see(element);
        }
    }

    /** Whether every document had a value in this field. */
    boolean alwaysHas(String field) {
        ObservedField observed = fields.get(field);
        return observed != null && observed.values == values;
    }

    /** The fields that a model can map. The others are told to {@code leftOut}, by path and reason. */
    List<ColumnDescription> columns(String prefix, BiConsumer<String, String> leftOut) {
        List<ColumnDescription> columns = new ArrayList<>();
        fields.forEach((name, observed) -> {
            if (name.isBlank() || name.startsWith("$") || name.contains(".")) {
                leftOut.accept(prefix + name, "a query cannot address its name");
            } else {
                observed.column(name, prefix + name, false, leftOut).ifPresent(columns::add);
            }
        });
        return columns;
    }

    private Optional<ColumnDescription> column(
            String name, String path, boolean isList, BiConsumer<String, String> leftOut) {
        ValueType type = BsonForms.commonType(types, beyondDouble);
        if (obstacle == null && type == ValueType.LIST && elements != null) {
            return elements.column(name, path, true, leftOut);
        }
        String reason = obstacle;
        if (reason == null && type == null && !types.isEmpty()) {
            reason = "it mixes the types " + types;
        }
        List<ColumnDescription> parts = reason == null ? columns(path + ".", leftOut) : List.of();
        if (reason != null || type == null || (!type.isScalar() && parts.isEmpty())) {
            leftOut.accept(path, Objects.requireNonNullElse(reason, "no value shows its type"));
            return Optional.empty();
        }
        int scale = type.hasTime() ? MILLISECONDS : ColumnDescription.ANY;
        return Optional.of(new ColumnDescription(
                name, type, isList, parts, ColumnDescription.ANY, scale, ColumnDescription.Presence.OPTIONAL));
    }
}
