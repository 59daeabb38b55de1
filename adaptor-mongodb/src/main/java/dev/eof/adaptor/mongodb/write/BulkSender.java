package dev.eof.adaptor.mongodb.write;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoException;
import dev.eof.adaptor.mongodb.codec.AttributeForms;
import dev.eof.adaptor.mongodb.codec.BsonForms;
import dev.eof.adaptor.mongodb.codec.Encoder;
import dev.eof.adaptor.mongodb.codec.RequiredFields;
import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.adaptor.mongodb.filter.ValueFilters;
import dev.eof.adaptor.mongodb.server.CollectionCalls;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;

/**
 * Sends a bulk write as one {@code updateMany} or {@code deleteMany}. An update must leave each document as an ordinary
 * write would, so it first looks for one with a value in an unusual form, or with a sum that the server would get wrong.
 * The transaction's snapshot keeps the answer true.
 */
public final class BulkSender {
    /** A sum of decimals with more digits could be rounded. */
    private static final int DECIMAL_DIGITS = 33;

    /** No type's name is a number, and the server cannot tell that before it has a document. */
    private static final String FAILING_TEST = "{$expr: {$toInt: {$type: '$_id'}}}";

    private static final int CONVERSION_FAILURE = 241;

    private final BulkWrite write;
    private final CollectionCalls calls;
    private final List<BsonDocument> unusual = new ArrayList<>();

    public BulkSender(BulkWrite write, CollectionCalls calls) {
        this.write = write;
        this.calls = calls;
    }

    /** The number of documents that matched; empty if they must be written one by one. It blocks on the driver. */
    public OptionalLong send() {
        return send(false);
    }

    /** The same without the look, which costs a fifth of the update. An unusual document aborts the transaction instead. */
    public OptionalLong sendOrAbort() {
        return send(true);
    }

    /** Whether a failure is the one by which {@link #sendOrAbort} ends the transaction. */
    public static boolean isAbort(StoreException failure) {
        return failure.getCause() instanceof MongoBulkWriteException bulk
                ? bulk.getWriteErrors().stream().anyMatch(error -> error.getCode() == CONVERSION_FAILURE)
                : failure.getCause() instanceof MongoException other && other.getCode() == CONVERSION_FAILURE;
    }

    private OptionalLong send(boolean mayAbort) {
        CollectionInfo collection = calls.info();
        if (collection.kind() != CollectionInfo.Kind.PLAIN || !calls.isInTransaction()) {
            return OptionalLong.empty();
        }
        BsonDocument filter = Filters.of(write.condition());
        if (write.isDelete()) {
            return OptionalLong.of(calls.write(List.of(calls.delete(filter, true)), false));
        }
        if (!isPlain(collection)) {
            return OptionalLong.empty();
        }
        BsonDocument update = update(collection.requiredFields());
        if (mayAbort && !unusual.isEmpty()) {
            BsonDocument usual = new BsonDocument("$nor", new BsonArray(unusual));
            BsonDocument guarded =
                    Filters.all(List.of(filter, Filters.any(List.of(usual, BsonDocument.parse(FAILING_TEST)))));
            return OptionalLong.of(calls.write(List.of(calls.update(guarded, update, true)), false));
        }
        return !unusual.isEmpty() && calls.anyMatch(Filters.all(List.of(filter, Filters.any(unusual))))
                ? OptionalLong.empty()
                : OptionalLong.of(calls.write(List.of(calls.update(filter, update, true)), false));
    }

    private boolean isPlain(CollectionInfo collection) {
        List<Attribute> columns = write.columns();
        return columns.stream().allMatch(DirectWrites::isPlainScalar)
                && !collection.mayMove(columns)
                && write.table().uniqueKeys().stream().flatMap(List::stream).noneMatch(columns::contains)
                && WriteEffects.of(write.table(), collection).isEmpty()
                && write.additions().stream().map(BulkWrite.Addition::column).allMatch(BulkSender::addsExactly);
    }

    private static boolean addsExactly(Attribute column) {
        return column.type() == ValueType.DECIMAL
                ? column.precision().orElse(Integer.MAX_VALUE) <= DECIMAL_DIGITS
                : column.type() != ValueType.DOUBLE;
    }

    private BsonDocument update(RequiredFields required) {
        UpdateOperators operators = new UpdateOperators();
        for (BulkWrite.Assignment assignment : write.assignments()) {
            Attribute column = assignment.column();
            Object value = assignment.value();
            BsonValue usual = value == null ? null : Encoder.encode(column, value);
            operators.put(column.externalName(), usual == null ? DirectWrites.nullOf(column, required) : usual);
            if (value != null
                    && usual != null
                    && (column.type().isNumber() || AttributeForms.hasSeveral(column, value))) {
                BsonForms.typesBeside(usual.getBsonType(), column.type())
                        .forEach(type -> unusual.add(
                                new BsonDocument(column.externalName(), ValueFilters.ofType(BsonForms.alias(type)))));
            }
        }
        BsonDocument sums = new BsonDocument();
        for (BulkWrite.Addition addition : write.additions()) {
            String name = addition.column().externalName();
            BsonValue amount = Encoder.encode(addition.column(), addition.amount());
            sums.put(name, amount);
            // The server takes a missing field for zero, refuses null, and widens an int that overflows.
            unusual.add(new BsonDocument(
                    name, new BsonDocument("$not", ValueFilters.ofType(BsonForms.alias(amount.getBsonType())))));
            unusual.add(Filters.of(addition.overflows()));
        }
        return sums.isEmpty() ? operators.toDocument() : operators.toDocument().append("$inc", sums);
    }
}
