package dev.eof.adaptor.mongodb.codec;

import static java.util.Objects.requireNonNull;

import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.util.BitSet;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;

/**
 * Applies an edit to a value as it is stored. A snapshot knows nothing of BSON types, explicit nulls or the order of
 * fields, so writing it back would change them. Instead three values are compared: the stored one, the <em>base</em> that
 * EOF would write for it, and the <em>edited</em> one that EOF would write now. Only where the last two differ does the
 * stored one change.
 */
public final class Revision {
    /** Whether Java's class of a number says nothing of its attribute's type, so that its stored form always wins. */
    private final boolean untyped;

    private final MovedElements moves;

    private Revision(Attribute attribute, MovedElements moves) {
        this.moves = moves;
        this.untyped = holdsAny(attribute);
    }

    /**
     * What a field is to hold.
     *
     * @param read the value that {@code stored} was read as
     * @param edited the new value, as {@link Encoder} writes it
     */
    public static BsonValue of(
            Attribute attribute,
            BsonValue stored,
            Object read,
            BsonValue edited,
            RequiredFields required,
            MovedElements moves) {
        Revision revision = new Revision(attribute, moves);
        BsonValue merged =
                revision.merge(stored, Encoder.encode(attribute, asSetAgain(attribute, read)), edited, required);
        return revision.untyped ? Unmapped.restored(attribute, edited, merged) : merged;
    }

    /** A program sets a list or an embedded object whole, which cuts each time in it to its attribute's precision. */
    private static Object asSetAgain(Attribute attribute, Object read) {
        try {
            return attribute.type().isScalar() ? read : requireNonNull(attribute.toStored(attribute.toJava(read)));
        } catch (StoreException | IllegalArgumentException neverShownToTheProgram) {
            return read;
        }
    }

    private static boolean holdsAny(Attribute attribute) {
        Attribute member = attribute.type() == ValueType.LIST ? attribute.element() : attribute;
        return member.type() == ValueType.ANY || member.fields().stream().anyMatch(Revision::holdsAny);
    }

    private BsonValue merge(BsonValue stored, BsonValue base, BsonValue edited, RequiredFields required) {
        if (base.equals(edited)) {
            return stored;
        }
        if (stored.isDocument() && base.isDocument() && edited.isDocument()) {
            return mergeFields(stored.asDocument(), base.asDocument(), edited.asDocument(), required);
        }
        if (base.isArray() && edited.isArray()) {
            BsonArray merged = mergeElements(elements(stored), base.asArray(), edited.asArray(), required);
            return !stored.isArray() && merged.size() == 1 ? merged.get(0) : merged;
        }
        return required.completed(stored.isNull() ? moves.withArrivals(edited) : shaped(stored, base, edited));
    }

    private BsonDocument mergeFields(
            BsonDocument stored, BsonDocument base, BsonDocument edited, RequiredFields required) {
        BsonDocument merged = new BsonDocument();
        stored.forEach((name, field) -> {
            BsonValue before = base.get(name);
            BsonValue after = edited.get(name);
            RequiredFields inner = required.at(name);
            if (after != null) {
                merged.put(name, merge(field, before != null ? before : unseen(field), after, inner));
            } else if (before == null) {
                merged.put(name, field);
            } else {
                moves.noteRemoved(field);
                if (inner.isRequired()) {
                    merged.put(name, BsonNull.VALUE);
                }
            }
        });
        edited.forEach((name, field) -> {
            // The base may have an explicit null that the stored document lacks.
            if (!stored.containsKey(name) && !field.equals(base.get(name))) {
                merged.put(name, required.at(name).completed(moves.withArrivals(field)));
            }
        });
        return merged;
    }

    /** The base of a field that read as nothing: a null, or a document that holds only nulls. */
    private static BsonValue unseen(BsonValue stored) {
        return stored.isDocument() ? new BsonDocument() : BsonNull.VALUE;
    }

    private BsonArray mergeElements(List<BsonValue> stored, BsonArray base, BsonArray edited, RequiredFields required) {
        int[] origins = ElementOrigins.of(base, edited);
        BsonArray merged = new BsonArray(edited.size());
        BitSet unchanged = new BitSet();
        int neighbour = 0;
        for (int i = 0; i < origins.length; i++) {
            int origin = origins[i];
            boolean isUnchanged =
                    origin != ElementOrigins.NEW && base.get(origin).equals(edited.get(i));
            if (isUnchanged) {
                unchanged.set(origin);
            }
            BsonValue moved = isUnchanged ? null : moves.arrival(edited.get(i));
            if (moved != null) {
                merged.add(required.completed(moved));
            } else if (origin != ElementOrigins.NEW) {
                merged.add(merge(stored.get(origin), base.get(origin), edited.get(i), required));
                neighbour = origin;
            } else {
                merged.add(required.completed(
                        base.isEmpty()
                                ? edited.get(i)
                                : shaped(stored.get(neighbour), base.get(neighbour), edited.get(i))));
            }
        }
        for (int gone = unchanged.nextClearBit(0); gone < base.size(); gone = unchanged.nextClearBit(gone + 1)) {
            moves.noteDeparted(stored.get(gone), base.get(gone));
        }
        return merged;
    }

    /** A new value with the BSON types of an example, which gives it nothing else. */
    private BsonValue shaped(BsonValue example, BsonValue base, BsonValue value) {
        if (example.isDocument() && base.isDocument() && value.isDocument()) {
            BsonDocument document = new BsonDocument();
            value.asDocument().forEach((name, field) -> {
                BsonValue model = example.asDocument().get(name);
                BsonValue modelBase = base.asDocument().get(name);
                document.put(name, model == null || modelBase == null ? field : shaped(model, modelBase, field));
            });
            return document;
        }
        if (base instanceof BsonArray items && !items.isEmpty() && value.isArray()) {
            return new BsonArray(value.asArray().stream()
                    .map(item -> shaped(elements(example).get(0), items.get(0), item))
                    .toList());
        }
        boolean keepsForm = example.getBsonType() != base.getBsonType() || example.isBinary() || untyped;
        return keepsForm ? ScalarForms.like(example, base, value) : value;
    }

    /** A list of mixed form may be stored as its only element. */
    private static List<BsonValue> elements(BsonValue stored) {
        return stored instanceof BsonArray items ? items : List.of(stored);
    }
}
