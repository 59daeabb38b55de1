package dev.eof.adaptor.mongodb.write;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.mongodb.codec.ExplicitNulls;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.codec.MovedElements;
import dev.eof.adaptor.mongodb.codec.RequiredFields;
import dev.eof.adaptor.mongodb.codec.Revision;
import dev.eof.adaptor.mongodb.codec.RowCodec;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.Tuple;
import java.util.Arrays;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.jspecify.annotations.Nullable;

/** Works out what each document of an update is to become. It sends nothing. */
final class DocumentReviser {
    private static final BsonDocumentCodec CODEC = new BsonDocumentCodec();

    private final Write write;
    private final RequiredFields required;
    private final RowCodec changedValues;
    private final DbRefs references;

    DocumentReviser(Write write, RequiredFields required) {
        this.write = write;
        this.required = required;
        this.changedValues = new RowCodec(write.table(), write.columns());
        this.references = new DbRefs(write.table());
    }

    /**
     * Returns an edited copy of a document.
     *
     * @param original the document before any interim write, from which changed fields take their forms
     */
    BsonDocument revised(BsonDocument current, RawBsonDocument original, RowEdit edit) {
        @Nullable Object[] read = changedValues.row(original);
        BsonDocument forms = original.decode(CODEC);
        MovedElements survey = MovedElements.survey();
        BsonDocument after = withValues(current, forms, read, edit, survey);
        for (MovedElements moves : survey.waysToCarryOut()) {
            BsonDocument moved = withValues(current, forms, read, edit, moves);
            if (readAlike(after, moved)) {
                after = moved;
                break;
            }
        }
        if (!edit.row.isInterim()) {
            references.makeValid(forms, after, required);
        }
        MongooseVersion.raise(current, after);
        return after;
    }

    private BsonDocument withValues(
            BsonDocument current, BsonDocument forms, @Nullable Object[] read, RowEdit edit, MovedElements moves) {
        BsonDocument after = current.clone();
        for (int i = 0; i < read.length; i++) {
            Attribute column = write.columns().get(i);
            String[] steps = FieldPaths.steps(column);
            RequiredFields rules = required.at(steps);
            BsonValue stored = FieldPaths.get(forms, steps);
            BsonValue value = edit.values[i];
            Object old = read[i];
            if (value != null) {
                requireDocumentsAround(column, current);
                FieldPaths.put(
                        after,
                        steps,
                        stored == null || old == null
                                ? rules.completed(moves.withArrivals(value))
                                : Revision.of(column, stored, old, value, rules, moves));
                continue;
            }
            BsonValue held = FieldPaths.get(current, steps);
            if (held != null && !held.isNull()) {
                moves.noteRemoved(held);
                required.clear(after, steps);
            }
            ExplicitNulls.add(after, column);
        }
        return after;
    }

    /** The attribute of an element's new list may be unable to read the forms that it had in its old one. */
    private boolean readAlike(BsonDocument one, BsonDocument other) {
        try {
            return Tuple.of(changedValues.row(new RawBsonDocument(one, CODEC)))
                    .equals(Tuple.of(changedValues.row(new RawBsonDocument(other, CODEC))));
        } catch (StoreException misfit) {
            return false;
        }
    }

    /** What lies below a plain value reads as null, but setting it would destroy that value. */
    private void requireDocumentsAround(Attribute column, BsonDocument stored) {
        String[] steps = FieldPaths.steps(column);
        for (int depth = 1; depth < steps.length; depth++) {
            BsonValue parent = FieldPaths.get(stored, Arrays.copyOf(steps, depth));
            if (parent != null && !parent.isNull() && !parent.isDocument()) {
                throw new StoreException(
                        "Cannot set " + column + " in the collection " + write.table() + ", since the field "
                                + steps[depth - 1] + " holds no document. Nothing was saved. Correct the document.");
            }
        }
    }
}
