package dev.eof.adaptor.mongodb.server;

import com.mongodb.MongoCommandException;
import com.mongodb.client.ClientSession;
import com.mongodb.client.model.DeleteManyModel;
import com.mongodb.client.model.InsertOneModel;
import com.mongodb.client.model.WriteModel;
import dev.eof.access.support.SystemTableNames;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;

/**
 * Keeps overlapping transactions from taking the same key where no index does. Each inserts a document that is named
 * after the key and deletes it again, so the later one is aborted and the collection stays empty. Thread-safe.
 */
public final class KeyClaims {
    private static final int ALREADY_THERE = 48;

    private final Deployment deployment;
    private volatile boolean prepared;

    KeyClaims(Deployment deployment) {
        this.deployment = deployment;
    }

    boolean isPrepared() {
        return prepared;
    }

    /**
     * Creates the collection on a sharded cluster, where a transaction can neither do that nor use one that is younger
     * than its snapshot. An account that may not create it can still save whatever needs no claim.
     */
    public boolean prepare() {
        if (deployment.features().sharded() && deployment.catalog().find(SystemTableNames.KEY_CLAIMS) == null) {
            try {
                deployment.database().createCollection(SystemTableNames.KEY_CLAIMS);
            } catch (MongoCommandException e) {
                if (e.getCode() != ALREADY_THERE) {
                    Catalog.requireUnauthorized(e);
                }
            }
        }
        prepared = true;
        return true;
    }

    void claim(ClientSession session, List<BsonValue> names) {
        prepare();
        List<WriteModel<BsonDocument>> writes = new ArrayList<>();
        names.forEach(name -> writes.add(new InsertOneModel<>(new BsonDocument(FieldPaths.ID, name))));
        writes.add(
                new DeleteManyModel<>(new BsonDocument(FieldPaths.ID, new BsonDocument("$in", new BsonArray(names)))));
        deployment
                .database()
                .getCollection(SystemTableNames.KEY_CLAIMS, BsonDocument.class)
                .bulkWrite(session, writes);
    }
}
