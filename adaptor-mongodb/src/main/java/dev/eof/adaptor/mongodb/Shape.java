package dev.eof.adaptor.mongodb;

import dev.eof.access.adaptor.ColumnDescription;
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
import org.bson.BsonBinary;
import org.bson.BsonBinarySubType;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** The forms that one field has taken in the documents seen so far. */
final class Shape {
    private static final int DEEPEST = 16;
    private static final int MOST_FIELDS = 500;
    private static final int MILLISECONDS = 3;
    private static final long LARGEST_EXACT_DOUBLE = 1L << 53;

    private final int depth;
    private final Set<ValueType> types = EnumSet.noneOf(ValueType.class);
    private final Map<String, Shape> fields = new LinkedHashMap<>();
    private @Nullable Shape elements;
    private @Nullable String obstacle;
    private boolean beyondDouble;
    private int values;

    Shape(int depth) {
        this.depth = depth;
    }

    void see(BsonValue value) {
        if (value.isNull()) {
            return;
        }
        values++;
        ValueType type = typeOf(value);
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
            fields.computeIfAbsent(name, unused -> new Shape(depth + 1)).see(value);
        }
    }

    private void seeElement(BsonValue element) {
        if (element.isNull() || element.isArray()) {
            obstacle = "it is an array with nulls or arrays in it";
        } else {
            elements = elements != null ? elements : new Shape(depth + 1);
            elements.see(element);
        }
    }

    /** Whether every document had a value in this field. */
    boolean alwaysHas(String field) {
        Shape shape = fields.get(field);
        return shape != null && shape.values == values;
    }

    /** The fields that a model can map. The others are told to {@code leftOut}, by path and reason. */
    List<ColumnDescription> columns(String prefix, BiConsumer<String, String> leftOut) {
        List<ColumnDescription> columns = new ArrayList<>();
        fields.forEach((name, shape) -> {
            if (name.isBlank() || name.startsWith("$") || name.contains(".")) {
                leftOut.accept(prefix + name, "a query cannot address its name");
            } else {
                shape.column(name, prefix + name, false, leftOut).ifPresent(columns::add);
            }
        });
        return columns;
    }

    private Optional<ColumnDescription> column(
            String name, String path, boolean isList, BiConsumer<String, String> leftOut) {
        ValueType type = commonType();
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

    /** The type that {@link Decoder} reads every form as; null if there is none. */
    private @Nullable ValueType commonType() {
        if (types.size() <= 1) {
            return types.stream().findFirst().orElse(null);
        }
        if (!types.stream().allMatch(ValueType::isNumber)) {
            return types.equals(EnumSet.of(ValueType.STRING, ValueType.OBJECT_ID)) ? ValueType.STRING : null;
        }
        if (types.contains(ValueType.DECIMAL) || (types.contains(ValueType.DOUBLE) && beyondDouble)) {
            return ValueType.DECIMAL;
        }
        return types.contains(ValueType.DOUBLE) ? ValueType.DOUBLE : ValueType.LONG;
    }

    private static @Nullable ValueType typeOf(BsonValue value) {
        return switch (value.getBsonType()) {
            case STRING -> ValueType.STRING;
            case INT32 -> ValueType.INT;
            case INT64 -> ValueType.LONG;
            case DOUBLE -> ValueType.DOUBLE;
            case DECIMAL128 -> ValueType.DECIMAL;
            case BOOLEAN -> ValueType.BOOLEAN;
            case DATE_TIME -> ValueType.INSTANT;
            case OBJECT_ID -> ValueType.OBJECT_ID;
            case DOCUMENT -> ValueType.EMBEDDED;
            case ARRAY -> ValueType.LIST;
            case BINARY -> typeOf(value.asBinary());
            default -> null;
        };
    }

    private static @Nullable ValueType typeOf(BsonBinary binary) {
        if (binary.getType() == BsonBinarySubType.BINARY.getValue()) {
            return ValueType.BYTES;
        }
        return Decoder.isUuid(binary) ? ValueType.UUID : null;
    }
}
