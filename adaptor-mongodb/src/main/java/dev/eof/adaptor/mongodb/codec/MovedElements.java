package dev.eof.adaptor.mongodb.codec;

import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.UnaryOperator;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * The documents and ObjectIds that one edit takes from a list of a document and puts, unchanged, into another. The edit
 * is applied once to survey what leaves and arrives, and again if something does both.
 */
public final class MovedElements {
    /** An element as it is stored, and as EOF would write it if that is known. */
    private record Departure(BsonValue stored, BsonValue base) {}

    private final List<Departure> departed = new ArrayList<>();
    private final List<BsonValue> arrived = new ArrayList<>();

    /** The stored elements that are waiting to arrive, by what they look like. It is empty in a survey. */
    private final Map<Object, Queue<BsonValue>> waiting = new HashMap<>();

    private MovedElements() {}

    public static MovedElements survey() {
        return new MovedElements();
    }

    /** After a survey: the moves with elements as they are stored, and then without their nulls. Empty if nothing moved. */
    public List<MovedElements> waysToCarryOut() {
        if (departed.isEmpty() || arrived.isEmpty()) {
            return List.of();
        }
        MovedElements whole = carrying(UnaryOperator.identity());
        return arrived.stream().map(MovedElements::look).anyMatch(whole.waiting::containsKey)
                ? List.of(whole, carrying(MovedElements::withoutNulls))
                : List.of();
    }

    private MovedElements carrying(UnaryOperator<BsonValue> form) {
        MovedElements moves = new MovedElements();
        departed.forEach(element -> moves.waiting
                .computeIfAbsent(look(element.base()), unused -> new ArrayDeque<>())
                .add(form.apply(element.stored())));
        return moves;
    }

    /** Notes a stored element that its list no longer has as it was. A number or a text takes the form of its new list. */
    void noteDeparted(BsonValue stored, BsonValue base) {
        if (stored.isDocument() || stored.isObjectId()) {
            departed.add(new Departure(stored, base));
        }
    }

    /** Notes the elements of all the lists in a stored value that is taken away. */
    public void noteRemoved(BsonValue stored) {
        if (stored instanceof BsonArray items) {
            items.forEach(item -> noteDeparted(item, item));
            items.forEach(this::noteRemoved);
        } else if (stored instanceof BsonDocument fields) {
            fields.values().forEach(this::noteRemoved);
        }
    }

    /** The stored form of an element that is new to its list, if it comes from another. */
    @Nullable
    BsonValue arrival(BsonValue edited) {
        if (waiting.isEmpty()) {
            arrived.add(edited);
            return null;
        }
        Queue<BsonValue> alike = waiting.get(look(edited));
        return alike == null ? null : alike.poll();
    }

    /** A new value, in whose lists the elements that come from others are as they were stored. */
    public BsonValue withArrivals(BsonValue value) {
        if (value instanceof BsonArray items) {
            BsonArray array = new BsonArray(items.size());
            for (BsonValue item : items) {
                BsonValue moved = arrival(item);
                array.add(moved != null ? moved : withArrivals(item));
            }
            return array;
        }
        return withFields(value, this::withArrivals);
    }

    /** What a value has in common with its other forms. */
    private static Object look(BsonValue value) {
        if (value instanceof BsonDocument fields) {
            Map<String, Object> looks = new HashMap<>();
            fields.forEach((name, field) -> {
                if (!field.isNull()) {
                    looks.put(name, look(field));
                }
            });
            return looks;
        }
        if (value instanceof BsonArray items) {
            return items.stream().map(MovedElements::look).toList();
        }
        if (value instanceof BsonObjectId id) {
            return id.getValue().toHexString();
        }
        BigDecimal number = value.isDouble() && Double.isFinite(value.asDouble().getValue())
                ? BigDecimal.valueOf(value.asDouble().getValue())
                : ExactBson.numberOrNull(value);
        if (number != null) {
            return number.stripTrailingZeros();
        }
        return value.isString() ? value.asString().getValue() : value;
    }

    private static BsonValue withoutNulls(BsonValue value) {
        BsonValue copy = withFields(value, MovedElements::withoutNulls);
        if (copy instanceof BsonDocument fields) {
            fields.values().removeIf(BsonValue::isNull);
        }
        return copy;
    }

    /** A copy of a document with each field changed; any other value as it is. */
    private static BsonValue withFields(BsonValue value, UnaryOperator<BsonValue> change) {
        if (!(value instanceof BsonDocument fields)) {
            return value;
        }
        BsonDocument copy = new BsonDocument();
        fields.forEach((name, field) -> copy.put(name, change.apply(field)));
        return copy;
    }
}
