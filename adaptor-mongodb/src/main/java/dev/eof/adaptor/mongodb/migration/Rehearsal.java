package dev.eof.adaptor.mongodb.migration;

import static dev.eof.adaptor.mongodb.migration.Expressions.call;

import dev.eof.access.support.ForbiddingRows;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.codec.PlainValues;
import dev.eof.adaptor.mongodb.filter.CollatedFilter;
import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Has the server work out what the documents will be, without writing them, and refuses what it would not take. */
final class Rehearsal {
    private static final int MEGABYTE = 1024 * 1024;

    private final MigrationSession session;
    private final ExistingCollection collection;
    private final List<BsonDocument> stages;

    Rehearsal(MigrationSession session, ExistingCollection collection, List<FieldUpdate> updates) {
        this.session = session;
        this.collection = collection;
        this.stages = updates.stream().map(FieldUpdate::stage).toList();
    }

    static boolean enforcesValidator(CollectionInfo info) {
        BsonDocument options = info.options();
        return !options.getDocument("validator", new BsonDocument()).isEmpty()
                && !new BsonString("off").equals(options.get("validationLevel"))
                && !new BsonString("warn").equals(options.get("validationAction"));
    }

    /** A document that is invalid already is no reason to refuse. */
    void requireValid() {
        if (stages.isEmpty() || !enforcesValidator(collection.info)) {
            return;
        }
        BsonDocument renamed = collection.renamedValidator();
        List<BsonDocument> pipeline = new ArrayList<>();
        pipeline.add(call("$match", Filters.any(List.of(collection.validator(), renamed))));
        pipeline.addAll(stages);
        pipeline.add(call("$match", new BsonDocument("$nor", new BsonArray(List.of(renamed)))));
        refuseAny(pipeline, "Its validator would reject ", ". Change the validator with collMod first.");
    }

    /** Refuses a document that would outgrow the server's limit. Only the large ones are worked out. */
    void requireRoom() {
        if (!stages.isEmpty() && session.features().sessions()) {
            List<BsonDocument> pipeline = new ArrayList<>(List.of(largerThan(MEGABYTE, Expressions.ROOT)));
            pipeline.addAll(stages);
            pipeline.add(largerThan(16 * MEGABYTE, Expressions.ROOT));
            refuseAny(
                    pipeline,
                    "A document holds 16 MB at most, which would be passed in ",
                    ". Make those smaller first.");
        }
    }

    /** A guarded write holds a field both as it was and as it is to be. */
    void requireRoomToGuard(String field) {
        if (session.features().sessions()) {
            List<BsonDocument> pipeline = new ArrayList<>(List.of(largerThan(MEGABYTE, Expressions.ROOT)));
            pipeline.addAll(stages);
            pipeline.add(largerThan(
                    7 * MEGABYTE, new BsonDocument("field", Expressions.get(Expressions.ROOT, List.of(field)))));
            refuseAny(
                    pipeline,
                    "The field " + field + " has over 7 MB, too much to be converted safely, in ",
                    ". Convert those by hand first.");
        }
    }

    private static BsonDocument largerThan(int bytes, BsonValue document) {
        return call("$match", call("$expr", call("$gt", call("$bsonSize", document), new BsonInt32(bytes))));
    }

    void requireUnique(BsonDocument index) {
        List<String> fields = CollectionInfo.fieldsOf(index);
        List<BsonDocument> pipeline = new ArrayList<>(stages);
        pipeline.add(call("$match", index.getDocument("partialFilterExpression", new BsonDocument())));
        if (BsonBoolean.TRUE.equals(index.get("sparse"))) {
            pipeline.add(call(
                    "$match",
                    Filters.any(fields.stream()
                            .map(field -> new BsonDocument(field, call("$exists", BsonBoolean.TRUE)))
                            .toList())));
        }
        BsonArray values = new BsonArray(fields.stream()
                .map(field -> call("$ifNull", new BsonString("$" + field), BsonNull.VALUE))
                .toList());
        pipeline.add(call(
                "$group",
                new BsonDocument(FieldPaths.ID, values).append("ids", call("$push", new BsonString("$_id")))));
        pipeline.add(BsonDocument.parse("{$match: {'ids.1': {$exists: true}}}"));
        pipeline.add(BsonDocument.parse("{$unwind: '$ids'}"));
        pipeline.add(BsonDocument.parse("{$project: {_id: '$ids'}}"));
        refuseAny(
                pipeline,
                "The unique index " + IndexMove.nameOf(index) + " would find duplicates in ",
                ". Give those documents different values in " + String.join(" and ", fields) + " first.");
    }

    private void refuseAny(List<BsonDocument> pipeline, String cause, String remedy) {
        pipeline.add(call("$project", new BsonDocument(FieldPaths.ID, new BsonInt32(1))));
        ForbiddingRows rows = session.readAtLength(collection.definition.table(), () -> {
            ForbiddingRows found = new ForbiddingRows();
            session.collection(collection.names().get(0))
                    .aggregate(pipeline)
                    .collation(CollatedFilter.SIMPLE)
                    .allowDiskUse(true)
                    .forEach(document -> found.add(
                            () -> String.valueOf(PlainValues.toMap(document).get(FieldPaths.ID))));
            return found;
        });
        if (!rows.isEmpty()) {
            throw Obstacles.refusal(collection, cause + rows + remedy);
        }
    }
}
