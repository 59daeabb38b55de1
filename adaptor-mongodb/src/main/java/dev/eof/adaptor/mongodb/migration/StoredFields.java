package dev.eof.adaptor.mongodb.migration;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.StoredValue;
import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.codec.PlainValues;
import dev.eof.adaptor.mongodb.codec.RowCodec;
import dev.eof.adaptor.mongodb.codec.Unmapped;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.FieldForm;
import dev.eof.api.value.ValueType;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.jspecify.annotations.Nullable;

/** Reads what a document holds for attributes that it may not fit yet. Not thread-safe. */
final class StoredFields {
    private static final BsonDocumentCodec CODEC = new BsonDocumentCodec();

    private final List<Attribute> columns;
    private final Map<Attribute, List<String>> places = new HashMap<>();
    private final Map<Attribute, Set<BsonType>> otherTypes = new HashMap<>();

    /** Takes all the columns of the table. */
    StoredFields(List<Attribute> columns) {
        this.columns = columns;
    }

    /** The outermost fields that hold some columns under any name. It is empty, for whole documents, if it could not name one. */
    static BsonDocument projection(List<Attribute> wanted) {
        BsonDocument projection = new BsonDocument(FieldPaths.ID, new BsonInt32(1));
        wanted.stream()
                .flatMap(column -> Stream.concat(
                        Stream.of(Renames.stepsOf(column)),
                        column.formerNames().stream().flatMap(name -> Renames.placesOf(name).stream())))
                .forEach(steps -> projection.put(steps.get(0), new BsonInt32(1)));
        return projection.keySet().stream().allMatch(FieldPaths::isPlainName) ? projection : new BsonDocument();
    }

    StoredValue[] row(RawBsonDocument stored, List<Attribute> wanted) {
        BsonDocument document = stored.decode(CODEC);
        StoredValue[] row = new StoredValue[wanted.size()];
        for (int i = 0; i < row.length; i++) {
            row[i] = field(document, wanted.get(i), columns);
        }
        return row;
    }

    /** The BSON types that have been read so far for a scalar, or a list's elements, which cannot read them. */
    Set<BsonType> otherTypesOf(Attribute attribute) {
        return otherTypes.getOrDefault(Renames.memberOf(attribute), Set.of());
    }

    private StoredValue field(BsonDocument document, Attribute attribute, List<Attribute> siblings) {
        List<String> steps = places.computeIfAbsent(attribute, Renames::stepsOf);
        BsonValue value = at(document, steps);
        String formerName = null;
        boolean makesRoom = false;
        for (String name : attribute.formerNames()) {
            for (List<String> place : Renames.placesOf(name)) {
                BsonValue former = at(document, place);
                if (former == null || isAroundOthers(former, attribute, Renames.namesInside(place, siblings))) {
                    continue;
                }
                if (value != null && Renames.encloses(steps, place)) {
                    if (!holdsOnly(value, place.subList(steps.size(), place.size()))) {
                        return StoredValue.Missing.AMBIGUOUS;
                    }
                    value = former;
                } else if (value == null || value.isNull()) {
                    value = former;
                } else if (!former.isNull() && !areSame(value, former)) {
                    return StoredValue.Missing.AMBIGUOUS;
                }
                formerName = formerName == null ? name : formerName;
                makesRoom |= Renames.encloses(place, steps);
            }
        }
        // Below a plain value a fetch reads null, but nothing can be put there.
        boolean needsRoom = formerName != null || attribute.defaultValue().isPresent();
        for (int depth = 1; depth < steps.size() && !makesRoom; depth++) {
            List<String> parent = steps.subList(0, depth);
            BsonValue around = at(document, parent);
            if (around != null
                    && !around.isDocument()
                    && !around.isNull()
                    && (needsRoom || around.isArray())
                    && (formerName != null || !isMovingIn(parent, siblings))) {
                return StoredValue.Missing.UNREADABLE;
            }
        }
        StoredValue read = value == null ? StoredValue.Missing.ABSENT : value(attribute, value);
        return formerName == null ? read : new StoredValue.Renamed(formerName, read);
    }

    private static boolean isMovingIn(List<String> place, List<Attribute> siblings) {
        return siblings.stream().anyMatch(other -> other.formerNames().contains(String.join(".", place)));
    }

    private static boolean isAroundOthers(BsonValue former, Attribute attribute, List<String> namesInside) {
        return !namesInside.isEmpty()
                && former instanceof BsonDocument document
                && (attribute.type().isScalar() || namesInside.stream().anyMatch(document::containsKey));
    }

    private static boolean holdsOnly(BsonValue value, List<String> steps) {
        return IntStream.range(0, steps.size())
                .allMatch(depth -> at(value, steps.subList(0, depth)) instanceof BsonDocument only && only.size() == 1);
    }

    /** What is the same here is equal for the server too, which minds the order of fields but not the size of a whole number. */
    private static boolean areSame(BsonValue one, BsonValue other) {
        return Stream.of(one, other).allMatch(value -> value.isInt32() || value.isInt64())
                ? one.asNumber().longValue() == other.asNumber().longValue()
                : Unmapped.wrap(one).equals(Unmapped.wrap(other));
    }

    private static @Nullable BsonValue at(BsonValue start, List<String> steps) {
        BsonValue value = start;
        for (String step : steps) {
            value = value instanceof BsonDocument parent ? parent.get(step) : null;
        }
        return value;
    }

    private StoredValue value(Attribute attribute, BsonValue value) {
        if (value.isNull()) {
            return StoredValue.Missing.NULL;
        }
        if (attribute.type() == ValueType.LIST && (value.isArray() || attribute.form() == FieldForm.MIXED)) {
            List<BsonValue> items = value instanceof BsonArray array ? array : List.of(value);
            return new StoredValue.Parts(items.stream()
                    .map(item -> item.isNull() ? StoredValue.Missing.UNREADABLE : value(attribute.element(), item))
                    .toList());
        }
        if (attribute.type() == ValueType.EMBEDDED && value instanceof BsonDocument document) {
            return new StoredValue.Parts(attribute.fields().stream()
                    .map(field -> field(document, field, attribute.fields()))
                    .toList());
        }
        StoredValue scalar = scalar(attribute, value);
        if (scalar instanceof StoredValue.OtherType) {
            otherTypes
                    .computeIfAbsent(attribute, unused -> EnumSet.noneOf(BsonType.class))
                    .add(value.getBsonType());
        }
        return scalar;
    }

    /** Takes a value that is not null. */
    static StoredValue scalar(Attribute attribute, BsonValue value) {
        if (attribute.type() == ValueType.LIST || attribute.type() == ValueType.EMBEDDED) {
            return StoredValue.Missing.UNREADABLE;
        }
        try {
            return new StoredValue.OwnType(requireNonNull(RowCodec.valueOf(attribute, value)));
        } catch (IllegalArgumentException misfit) {
            ValueType type = BsonForms.typeOf(value);
            return type == null || !type.isScalar()
                    ? StoredValue.Missing.UNREADABLE
                    : new StoredValue.OtherType(requireNonNull(PlainValues.toJava(value)));
        }
    }
}
