package dev.eof.adaptor.mongodb.migration;

import com.mongodb.MongoException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.ReplaceOptions;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.codec.Unmapped;
import dev.eof.adaptor.mongodb.filter.ShellValues;
import dev.eof.adaptor.mongodb.server.Catalog;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonString;

/** The records by which a step tells a later migration what it has begun in one collection. They are a stored format. */
final class Marks {
    private static final String COLLECTION = "collection";
    private static final String FIELD = "adding";
    private static final String INDEX = "rebuilding";
    private static final String SPECIFICATION = "specification";

    private final MigrationSession session;
    private final Table table;

    Marks(MigrationSession session, Table table) {
        this.session = session;
        this.table = table;
    }

    boolean isBeingAdded(List<Attribute> path) {
        return find(ofField(path)).findAny().isPresent();
    }

    /** The indexes that a step may have dropped, and was about to make again. */
    List<BsonDocument> owedIndexes() {
        return find(new BsonDocument(FieldPaths.ID + "." + COLLECTION, new BsonString(table.name()))
                        .append(SPECIFICATION, new BsonDocument("$exists", BsonBoolean.TRUE)))
                .map(mark -> BsonDocument.parse(mark.getString(SPECIFICATION).getValue()))
                .toList();
    }

    List<Action> whileAdding(List<Attribute> path, Action action) {
        return around(ofField(path), new BsonDocument(), List.of(action));
    }

    /** The specification is kept as text, since its field names may have dots and dollar signs. */
    List<Action> whileRebuilding(BsonDocument index, List<Action> actions) {
        return around(
                named(INDEX, index.getString("name")),
                new BsonDocument(
                        SPECIFICATION, new BsonString(Unmapped.wrap(index).json())),
                actions);
    }

    private List<Action> around(BsonDocument id, BsonDocument mark, List<Action> actions) {
        String records = ShellValues.collection(MigrationSession.RECORDS);
        List<Action> all = new ArrayList<>();
        all.add(Action.of(
                records + ".replaceOne(" + ShellValues.of(id) + ", " + ShellValues.of(mark) + ", {\"upsert\": true});",
                () -> session.write(table, () -> records().replaceOne(id, mark, new ReplaceOptions().upsert(true)))));
        all.addAll(actions);
        all.add(Action.of(
                records + ".deleteOne(" + ShellValues.of(id) + ");",
                () -> session.write(table, () -> records().deleteOne(id))));
        return all;
    }

    private BsonDocument ofField(List<Attribute> path) {
        return named(FIELD, new BsonString(Renames.pathOf(path)));
    }

    private BsonDocument named(String kind, BsonString name) {
        return new BsonDocument(
                FieldPaths.ID, new BsonDocument(COLLECTION, new BsonString(table.name())).append(kind, name));
    }

    /** An account that may read only its own collections can still check its model. */
    private Stream<BsonDocument> find(BsonDocument filter) {
        return session.read(table, () -> {
            try {
                return records().find(filter).into(new ArrayList<>()).stream();
            } catch (MongoException e) {
                Catalog.requireUnauthorized(e);
                return Stream.<BsonDocument>empty();
            }
        });
    }

    private MongoCollection<BsonDocument> records() {
        return session.collection(MigrationSession.RECORDS);
    }
}
