package dev.eof.adaptor.mongodb.migration;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.BulkWriteOptions;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.CountOptions;
import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.WriteModel;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.support.ExactConversion;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.filter.CollatedFilter;
import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.adaptor.mongodb.filter.ShellText;
import dev.eof.adaptor.mongodb.filter.ShellValues;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.jspecify.annotations.Nullable;

/** Changes all the documents of a collection, a batch of ids at a time, so that no request takes long. */
final class DocumentPasses {
    private static final int MOST_DOCUMENTS = 2000;
    private static final int MOST_BYTES = 2 * 1024 * 1024;
    private static final int MOST_ATTEMPTS = 20;
    private static final BsonDocumentCodec CODEC = new BsonDocumentCodec();

    private final MigrationSession session;
    private final Table table;
    private final MongoCollection<BsonDocument> collection;
    private final boolean collated;
    private final boolean validated;

    /** A document may be invalid between two steps, so the writes bypass a validator, which {@link Rehearsal} has consulted. */
    DocumentPasses(MigrationSession session, Table table, CollectionInfo info) {
        this.session = session;
        this.table = table;
        this.collection = session.collection(table.name());
        this.collated = info.options().containsKey("collation");
        this.validated = Rehearsal.enforcesValidator(info);
    }

    Action onServer(List<FieldUpdate> updates) {
        BsonDocument options = new BsonDocument();
        if (collated) {
            options.put("collation", CollatedFilter.SIMPLE.asDocument());
        }
        if (validated) {
            options.put("bypassDocumentValidation", BsonBoolean.TRUE);
        }
        List<String> statements = updates.stream()
                .flatMap(update -> update.requests().stream())
                .map(request -> ShellValues.collection(table.name()) + ".updateMany(" + ShellValues.of(request.filter())
                        + ", "
                        + ShellValues.of(
                                request.isPipeline() ? new BsonArray(List.of(request.update())) : request.update())
                        + (options.isEmpty() ? "" : ", " + ShellValues.of(options)) + ");")
                .toList();
        return new Action(
                statements, progress -> inBatches(progress, ids -> updates.forEach(update -> send(update, ids))));
    }

    private void send(FieldUpdate update, BsonArray ids) {
        for (FieldUpdate.Request request : update.requests()) {
            BsonDocument filter = Filters.all(List.of(among(ids), request.filter()));
            Collation collation = collationFor(ids);
            if (request.isPipeline()
                    && update.shortcut() != null
                    && session.read(
                                    table,
                                    () -> collection.countDocuments(filter, new CountOptions().collation(collation)))
                            == 0) {
                return;
            }
            UpdateOptions options = new UpdateOptions().collation(collation);
            WriteModel<BsonDocument> model = request.isPipeline()
                    ? new UpdateManyModel<>(filter, List.of(request.update()), options)
                    : new UpdateManyModel<>(filter, request.update(), options);
            // A router may find one id on several shards, so there the count proves nothing.
            if (write(List.of(model)) == ids.size() && !session.features().sharded()) {
                return;
            }
        }
    }

    /** Reads each document, and writes it back only if the field is still as it was read. */
    Action inMemory(SchemaChange.ChangeType change, Conversion conversion) {
        String remark = "// The server cannot do this exactly, so only `eof migrate` can: convert the field "
                + ShellText.quoted(Renames.pathOf(change.path())) + " of " + ShellValues.collection(table.name())
                + " to "
                + ExactConversion.typeOf(change.attribute()) + ".";
        return new Action(
                List.of(remark),
                progress -> inBatches(progress, ids -> {
                    for (int attempt = 1; !convert(change, conversion, ids); attempt++) {
                        if (attempt == MOST_ATTEMPTS) {
                            throw new StoreException("Other processes keep writing " + change.attribute()
                                    + " in its former type. Stop them, and migrate again.");
                        }
                    }
                }));
    }

    /** Returns false if a document has changed meanwhile. */
    private boolean convert(SchemaChange.ChangeType change, Conversion conversion, BsonArray ids) {
        String field = conversion.outermostField();
        boolean complete = true;
        try (Cursor<RawBsonDocument> documents = session.open(
                table,
                () -> collection
                        .find(among(ids), RawBsonDocument.class)
                        .collation(collationFor(ids))
                        .projection(StoredFields.projection(change.path().subList(0, 1)))
                        .cursor())) {
            for (List<RawBsonDocument> some = batch(documents); !some.isEmpty(); some = batch(documents)) {
                List<WriteModel<BsonDocument>> writes = new ArrayList<>();
                for (RawBsonDocument stored : some) {
                    BsonDocument before = stored.decode(CODEC);
                    BsonDocument after = before.clone();
                    try {
                        conversion.apply(after);
                    } catch (IllegalArgumentException e) {
                        throw changedMeanwhile("The value of " + change.attribute() + " in the document "
                                + ShellValues.of(idOf(before)) + " cannot be converted: " + e.getMessage());
                    }
                    if (!after.equals(before)) {
                        writes.add(guarded(before, field, requireNonNull(after.get(field))));
                    }
                }
                complete &= writes.isEmpty() || write(writes) >= writes.size();
            }
        }
        return complete;
    }

    private WriteModel<BsonDocument> guarded(BsonDocument before, String field, BsonValue value) {
        BsonValue unchanged = Expressions.call(
                "$eq",
                Expressions.get(Expressions.ROOT, List.of(field)),
                Expressions.literal(requireNonNull(before.get(field))));
        BsonDocument filter = Filters.equal(FieldPaths.ID, idOf(before)).append("$expr", unchanged);
        BsonValue changed = Expressions.put(Expressions.ROOT, List.of(field), Expressions.literal(value));
        return new UpdateManyModel<>(
                filter,
                List.of(Expressions.call("$replaceWith", changed)),
                new UpdateOptions().collation(collationFor(List.of(idOf(before)))));
    }

    private int write(List<WriteModel<BsonDocument>> writes) {
        return session.write(table, () -> {
            try {
                return collection
                        .bulkWrite(
                                writes,
                                new BulkWriteOptions().ordered(false).bypassDocumentValidation(validated ? true : null))
                        .getMatchedCount();
            } catch (MongoBulkWriteException e) {
                if (e.getWriteErrors().stream().anyMatch(error -> error.getCode() == Expressions.FAILED)) {
                    throw changedMeanwhile(
                            "A document of the collection " + table.name() + " would lose a value in this step");
                }
                throw e;
            }
        });
    }

    private static StoreException changedMeanwhile(String problem) {
        return new StoreException(
                problem + ". It was written after the migration had checked the data, and is as it was."
                        + " Migrate again to see what must be corrected.");
    }

    /** The index on {@code _id} has the collection's collation, and no other can use it for text. */
    private @Nullable Collation collationFor(List<BsonValue> ids) {
        return collated && ids.stream().anyMatch(id -> id.isString() || id.isDocument()) ? null : CollatedFilter.SIMPLE;
    }

    /** A range would not do, since it takes in only ids of one type. */
    private static BsonDocument among(BsonArray ids) {
        return new BsonDocument(FieldPaths.ID, new BsonDocument("$in", ids));
    }

    private static BsonValue idOf(BsonDocument document) {
        return requireNonNull(document.get(FieldPaths.ID));
    }

    private void inBatches(LongConsumer progress, Consumer<BsonArray> work) {
        BsonDocument byId = new BsonDocument(FieldPaths.ID, new BsonInt32(1));
        try (Cursor<RawBsonDocument> ids = session.open(
                table,
                () -> collection
                        .find(RawBsonDocument.class)
                        .projection(byId)
                        .sort(byId)
                        .batchSize(MOST_DOCUMENTS)
                        .cursor())) {
            long done = 0;
            for (List<RawBsonDocument> some = batch(ids); !some.isEmpty(); some = batch(ids)) {
                work.accept(new BsonArray(
                        some.stream().map(id -> idOf(id.decode(CODEC))).toList()));
                done += some.size();
                progress.accept(done);
            }
        }
    }

    private static List<RawBsonDocument> batch(Cursor<RawBsonDocument> documents) {
        List<RawBsonDocument> batch = new ArrayList<>();
        for (int bytes = 0; bytes < MOST_BYTES && batch.size() < MOST_DOCUMENTS; ) {
            RawBsonDocument next = documents.next();
            if (next == null) {
                break;
            }
            batch.add(next);
            bytes += next.getByteBuffer().remaining();
        }
        return batch;
    }
}
