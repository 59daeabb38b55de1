package dev.eof.adaptor.mongodb.write;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.model.WriteModel;
import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.mongodb.codec.AttributeForms;
import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.adaptor.mongodb.codec.Encoder;
import dev.eof.adaptor.mongodb.codec.ExplicitNulls;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.codec.RequiredFields;
import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.adaptor.mongodb.filter.ValueFilters;
import dev.eof.adaptor.mongodb.filter.ValueWeights;
import dev.eof.adaptor.mongodb.server.CollectionCalls;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.FieldForm;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Updates or deletes rows without reading their documents: each filter holds the expected values. That suits changes to
 * scalars at the top of a document, if the key can match no second one.
 *
 * <p>A filter also assumes that each changed field, and the shard key, is stored in the usual form. A document of which
 * that is untrue is {@linkplain #passedOver passed over}, and left to {@link RevisingWrites}.
 */
final class DirectWrites {
    /** Expected values that weigh more could make a request too large, beside the new ones. */
    private static final int HEAVIEST_ROW = 1000;

    private static final int LONG_BATCH = 50;

    /** The field is not stored as any of these types. */
    private record Assumption(Attribute column, List<BsonType> excluded) {}

    private final Write write;
    private final CollectionCalls calls;
    private final CollectionInfo collection;
    private final RequiredFields required;
    private final Routing routing;

    DirectWrites(Write write, CollectionCalls calls) {
        this.write = write;
        this.calls = calls;
        this.collection = calls.info();
        this.required = collection.requiredFields();
        this.routing = new Routing(write, collection.shardKey());
    }

    boolean suits(List<RowEdit> batch) {
        List<Attribute> columns = write.columns();
        return (write.kind() == Write.Kind.DELETE || !columns.isEmpty())
                && columns.stream().allMatch(DirectWrites::isPlainScalar)
                && write.compared().stream().allMatch(Filters::canEqual)
                && collection
                        .shardKey()
                        .followsFrom(routing.columns.stream()
                                .map(Attribute::externalName)
                                .toList())
                && !collection.mayMove(columns)
                && !isQuickerAfterReading(batch)
                && (batch.size() == 1 || !collection.constrains(columns))
                && batch.stream().allMatch(edit -> ValueWeights.ofAll(Tuple.of(edit.row.expected())) <= HEAVIEST_ROW)
                && (isUnambiguous(batch) || (batch.size() == 1 && calls.isInTransaction()));
    }

    /**
     * The server plans each filter of expected values anew. In a transaction, one read of a long batch lets every write
     * go by its id alone, which halves the server's work.
     */
    private boolean isQuickerAfterReading(List<RowEdit> batch) {
        return batch.size() >= LONG_BATCH
                && write.compared().size() > write.table().primaryKey().size()
                && !collection.shardKey().isSharded()
                && calls.isInTransaction();
    }

    static boolean isPlainScalar(Attribute column) {
        return Filters.canEqual(column) && column.form() == FieldForm.USUAL && FieldPaths.steps(column).length == 1;
    }

    /** What a plain scalar holds once it is set to null: an explicit null, or else nothing. */
    static @Nullable BsonValue nullOf(Attribute column, RequiredFields required) {
        return required.at(column.externalName()).isRequired() || ExplicitNulls.areWrittenFor(column)
                ? BsonNull.VALUE
                : null;
    }

    /** Whether no two documents can read as the key of one row. */
    private boolean isUnambiguous(List<RowEdit> batch) {
        List<Attribute> key = write.table().primaryKey();
        for (int i = 0; i < key.size(); i++) {
            for (RowEdit edit : batch) {
                Object value = requireNonNull(edit.key.get(i));
                if (AttributeForms.hasSeveral(key.get(i), value) && !routing.trustsUsualForm(edit, key.get(i))) {
                    return false;
                }
            }
        }
        return collection.keepsUnique(
                Stream.concat(key.stream(), routing.columns.stream()).toList());
    }

    /** Returns the number of documents matched. An ambiguous key writes every match, so that the count makes the save roll back. */
    int send(List<RowEdit> batch) {
        boolean everyMatch = !isUnambiguous(batch);
        boolean byIdAlone = !everyMatch && needsOnlyIds(batch);
        List<WriteModel<BsonDocument>> models = new ArrayList<>();
        for (RowEdit edit : batch) {
            BsonDocument filter = byIdAlone ? new BsonDocument(FieldPaths.ID, idOf(edit)) : filter(edit);
            models.add(
                    write.kind() == Write.Kind.DELETE
                            ? calls.delete(filter, everyMatch)
                            : calls.update(filter, update(edit), everyMatch));
        }
        return calls.write(models, false);
    }

    /**
     * The server plans no query for a filter that has nothing but an id, which halves the time of a write. So where only
     * ids are compared, one look in the transaction's snapshot settles the assumptions of a long batch.
     */
    private boolean needsOnlyIds(List<RowEdit> batch) {
        Attribute id = write.compared().get(0);
        if (batch.size() < LONG_BATCH
                || write.compared().size() > 1
                || !id.externalName().equals(FieldPaths.ID)
                || id.form() != FieldForm.USUAL
                || id.type() == ValueType.DECIMAL
                || collection.shardKey().isSharded()
                || !calls.isInTransaction()) {
            return false;
        }
        List<BsonDocument> unusual = unusualForms(batch.stream()
                .flatMap(edit -> aboutChangedFields(edit).stream())
                .distinct()
                .toList());
        BsonArray ids = new BsonArray(batch.stream().map(this::idOf).toList());
        return unusual.isEmpty()
                || !calls.anyMatch(Filters.all(
                        List.of(new BsonDocument(FieldPaths.ID, new BsonDocument("$in", ids)), Filters.any(unusual))));
    }

    private BsonValue idOf(RowEdit edit) {
        return Encoder.encode(write.compared().get(0), requireNonNull(edit.key.get(0)));
    }

    private static List<BsonDocument> unusualForms(List<Assumption> assumptions) {
        List<BsonDocument> filters = new ArrayList<>();
        for (Assumption assumption : assumptions) {
            for (BsonType type : assumption.excluded()) {
                filters.add(new BsonDocument(
                        assumption.column().externalName(), ValueFilters.ofType(BsonForms.alias(type))));
            }
        }
        return filters;
    }

    boolean assumesForms(List<RowEdit> batch) {
        return batch.stream().anyMatch(edit -> !assumptions(edit).isEmpty());
    }

    /** Whether a row's filter missed this document for its forms. One that was written has the usual ones. */
    boolean passedOver(RowEdit edit, BsonDocument stored) {
        return assumptions(edit).stream().anyMatch(assumption -> {
            BsonValue value = FieldPaths.get(stored, FieldPaths.steps(assumption.column()));
            return value != null && assumption.excluded().contains(value.getBsonType());
        });
    }

    private List<Assumption> assumptions(RowEdit edit) {
        List<Assumption> assumptions = aboutChangedFields(edit);
        for (Attribute column : routing.columns) {
            BsonValue pinned = routing.pinnedForm(edit, column);
            if (pinned != null) {
                assumptions.add(usualForm(column, pinned));
            }
        }
        return assumptions;
    }

    /** There is none about a value that has only one form. */
    private List<Assumption> aboutChangedFields(RowEdit edit) {
        List<Assumption> assumptions = new ArrayList<>();
        for (int i = 0; i < edit.values.length; i++) {
            Attribute column = write.columns().get(i);
            BsonValue usual = edit.values[i];
            if (usual != null
                    && (column.type().isNumber()
                            || AttributeForms.hasSeveral(
                                    column, requireNonNull(edit.row.values()[i])))) {
                assumptions.add(usualForm(column, usual));
            }
        }
        return assumptions;
    }

    private static Assumption usualForm(Attribute column, BsonValue usual) {
        return new Assumption(column, BsonForms.typesBeside(usual.getBsonType(), column.type()));
    }

    private BsonDocument filter(RowEdit edit) {
        List<BsonDocument> parts = new ArrayList<>();
        for (int i = 0; i < write.compared().size(); i++) {
            Attribute column = write.compared().get(i);
            BsonValue pinned = routing.pinnedForm(edit, column);
            parts.add(
                    pinned != null
                            ? Filters.equal(column.externalName(), pinned)
                            : Filters.holds(column, edit.row.expected()[i]));
        }
        BsonArray unusual = new BsonArray(unusualForms(aboutChangedFields(edit)));
        if (!unusual.isEmpty()) {
            parts.add(new BsonDocument("$nor", unusual));
        }
        return Filters.all(parts);
    }

    private BsonDocument update(RowEdit edit) {
        UpdateOperators update = new UpdateOperators();
        for (int i = 0; i < edit.values.length; i++) {
            Attribute column = write.columns().get(i);
            BsonValue value = edit.values[i];
            update.put(column.externalName(), value == null ? nullOf(column, required) : value);
        }
        return update.toDocument();
    }
}
