package dev.eof.adaptor.mongodb.migration;

import com.mongodb.MongoCommandException;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.mongodb.filter.CollatedFilter;
import dev.eof.adaptor.mongodb.filter.ShellText;
import dev.eof.adaptor.mongodb.filter.ShellValues;
import dev.eof.adaptor.mongodb.schema.SchemaBuilder;
import dev.eof.adaptor.mongodb.schema.WantedIndex;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.api.model.Table;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;

/** Makes and replaces the indexes of one collection. Values stay unique throughout. */
final class IndexActions {
    /** No document has this field. At the end of a unique index, it makes another that is just as strict. */
    static final String STAND_IN = "_eofStandIn";

    private static final int INDEX_NOT_FOUND = 27;

    private final MigrationSession session;
    private final TableDefinition definition;
    private final Table table;
    private final boolean collated;

    IndexActions(MigrationSession session, TableDefinition definition, CollectionInfo info) {
        this.session = session;
        this.definition = definition;
        this.table = definition.table();
        this.collated = info.options().containsKey("collation");
    }

    Action add(WantedIndex index) {
        return Action.of(
                SchemaBuilder.statement(table.name(), complete(index.specification())) + ";",
                () -> session.alter(
                        table, () -> new SchemaBuilder(session.deployment, definition).add(List.of(index))));
    }

    List<Action> move(IndexMove move) {
        BsonDocument index = move.index();
        if (!move.keepsName()) {
            return List.of(create(index), drop(move.former()));
        }
        List<Action> actions = new ArrayList<>(List.of(drop(move.former()), create(index)));
        if (CollectionInfo.isUnique(index)) {
            BsonDocument standIn = index.clone().append("name", new BsonString(STAND_IN + "_" + move.former()));
            standIn.getDocument("key").put(STAND_IN, new BsonInt32(1));
            standIn.remove("expireAfterSeconds");
            actions.add(0, create(standIn));
            actions.add(drop(IndexMove.nameOf(standIn)));
        }
        return new Marks(session, table).whileRebuilding(index, actions);
    }

    private Action create(BsonDocument listed) {
        BsonDocument index = complete(listed);
        BsonDocument command = new BsonDocument("createIndexes", new BsonString(table.name()))
                .append("indexes", new BsonArray(List.of(index)));
        return Action.of(
                SchemaBuilder.statement(table.name(), index) + ";",
                () -> session.alter(table, () -> session.runDurably(command)));
    }

    /** An index that is listed without a collation would take the collection's. */
    private BsonDocument complete(BsonDocument listed) {
        BsonDocument index = listed.clone();
        index.remove("v");
        index.remove("ns");
        if (collated) {
            index.putIfAbsent("collation", CollatedFilter.SIMPLE.asDocument());
        }
        return index;
    }

    private Action drop(String name) {
        String collection = ShellValues.collection(table.name());
        String quoted = ShellText.quoted(name);
        return Action.of(
                "if (" + collection + ".getIndexes().some(index => index.name === " + quoted + ")) " + collection
                        + ".dropIndex(" + quoted + ");",
                () -> session.alter(table, () -> {
                    try {
                        session.collection(table.name()).dropIndex(name);
                    } catch (MongoCommandException e) {
                        if (e.getCode() != INDEX_NOT_FOUND) {
                            throw e;
                        }
                    }
                }));
    }
}
