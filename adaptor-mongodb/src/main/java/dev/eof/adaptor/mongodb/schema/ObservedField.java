package dev.eof.adaptor.mongodb.schema;

import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.adaptor.mongodb.codec.LegacyUuids;
import dev.eof.api.value.ValueType;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDecimal128;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt64;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** The forms that one field has taken in the documents seen so far. Its <em>members</em> are its single values, and the elements of its arrays. */
final class ObservedField {
    private static final int DEEPEST = 16;
    private static final int MOST_FIELDS = 500;
    static final long LARGEST_EXACT_DOUBLE = 1L << 53;

    /** How many members there were of each BSON type that a model has a type for. */
    final Map<BsonType, Integer> members = new EnumMap<>(BsonType.class);

    /** The types that a model would give those members. */
    final Set<ValueType> types = EnumSet.noneOf(ValueType.class);

    final Map<String, ObservedField> fields = new LinkedHashMap<>();
    final UuidByteOrder legacyUuids = new UuidByteOrder();
    int singles;
    int arrays;
    boolean beyondDouble;
    boolean notFinite;

    /** Why no typed attribute could read it, if that is so. Fields inside it are then no longer noted. */
    @Nullable
    String irregularity;

    private final int depth;

    ObservedField(int depth) {
        this.depth = depth;
    }

    void see(BsonValue value) {
        if (value instanceof BsonArray array) {
            arrays++;
            array.forEach(this::seeMember);
        } else if (!value.isNull()) {
            singles++;
            seeMember(value);
        }
    }

    private void seeMember(BsonValue member) {
        ValueType type = LegacyUuids.isOne(member) ? ValueType.UUID : BsonForms.typeOf(member);
        if (member.isNull() || member.isArray()) {
            irregularity = "it is an array with nulls or arrays in it";
        } else if (type == null) {
            irregularity = "a model has no type for its BSON "
                    + member.getBsonType().name().toLowerCase(Locale.ROOT).replace('_', ' ');
        } else if (depth > DEEPEST) {
            irregularity = "it is nested too deeply";
        } else {
            types.add(type);
            members.merge(member.getBsonType(), 1, Integer::sum);
            seeValue(member);
        }
    }

    private void seeValue(BsonValue member) {
        if (member instanceof BsonDocument document && irregularity == null) {
            document.forEach(this::seeField);
        } else if (member instanceof BsonInt64 whole) {
            beyondDouble |= Math.abs((double) whole.getValue()) >= LARGEST_EXACT_DOUBLE;
        } else if (member instanceof BsonDouble real) {
            notFinite |= !Double.isFinite(real.getValue());
        } else if (member instanceof BsonDecimal128 decimal) {
            notFinite |= !decimal.getValue().isFinite();
        } else if (LegacyUuids.isOne(member)) {
            legacyUuids.see(member.asBinary());
        }
    }

    private void seeField(String name, BsonValue value) {
        if (depth > 0 && fields.size() == MOST_FIELDS && !fields.containsKey(name)) {
            irregularity = MapEvidence.REASON;
        } else {
            fields.computeIfAbsent(name, unused -> new ObservedField(depth + 1)).see(value);
        }
    }

    int count(BsonType type) {
        return members.getOrDefault(type, 0);
    }

    /** How many times it had a value other than null. */
    int values() {
        return singles + arrays;
    }

    /** Whether each of its documents had a value in a field. */
    boolean alwaysHas(String field) {
        ObservedField observed = fields.get(field);
        return observed != null && observed.values() == count(BsonType.DOCUMENT);
    }
}
