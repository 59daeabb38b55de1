package dev.eof.adaptor.mongodb.server;

import com.mongodb.MongoClientSettings;
import com.mongodb.MongoCommandException;
import com.mongodb.ReadConcern;
import com.mongodb.ReadPreference;
import com.mongodb.WriteConcern;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoDatabase;
import dev.eof.api.model.ConnectionSettings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.jspecify.annotations.Nullable;

/** The server and database that an adaptor talks to, and what has been learnt about them. Thread-safe. */
public final class Deployment {
    /** What the server can do. */
    public record Features(boolean sessions, boolean transactions, boolean sortsOnDisk, boolean sharded) {}

    private static final int COMMAND_NOT_FOUND = 59;
    private static final int WIRE_VERSION_4_4 = 9;

    private final MongoClient client;
    private final MongoDatabase database;
    private final ConnectionSettings settings;
    private final Duration queryTimeout;
    private final Catalog catalog;
    private final KeyClaims claims = new KeyClaims(this);
    private final SaveSize.Limits saveLimits;

    /** The sessions that carry transactions, each with its ID on the server. */
    private final Map<ClientSession, BsonDocument> sessions = new ConcurrentHashMap<>();

    private volatile @Nullable Features features;

    public Deployment(MongoClient client, String databaseName, ConnectionSettings settings) {
        this.client = client;
        this.database = client.getDatabase(databaseName)
                .withWriteConcern(WriteConcern.MAJORITY)
                .withCodecRegistry(MongoClientSettings.getDefaultCodecRegistry());
        this.settings = settings;
        this.queryTimeout = settings.queryTimeout();
        this.saveLimits = SaveSize.Limits.of(settings);
        this.catalog = new Catalog(database.withReadPreference(ReadPreference.primary()), this::shardKeyOf);
    }

    public ConnectionSettings settings() {
        return settings;
    }

    Duration queryTimeout() {
        return queryTimeout;
    }

    public MongoDatabase database() {
        return database;
    }

    public Catalog catalog() {
        return catalog;
    }

    public KeyClaims claims() {
        return claims;
    }

    private ShardKey shardKeyOf(String collection) {
        return features().sharded() ? ShardKey.read(clusterDatabase("config"), database, collection) : ShardKey.NONE;
    }

    /** One of the server's own databases, as its primary has it. */
    MongoDatabase clusterDatabase(String name) {
        return client.getDatabase(name)
                .withReadPreference(ReadPreference.primary())
                .withReadConcern(ReadConcern.DEFAULT)
                .withCodecRegistry(database.getCodecRegistry());
    }

    SaveSize.Limits saveLimits() {
        return saveLimits;
    }

    /** Sends nothing. The caller ends the session with {@link #endSession}. */
    ClientSession startSession() {
        ClientSession session = client.startSession();
        sessions.put(session, session.getServerSession().getIdentifier());
        return session;
    }

    /** Aborts the session's transaction, if it still has one. */
    void endSession(ClientSession session) {
        try {
            session.close();
        } finally {
            sessions.remove(session);
        }
    }

    boolean hasSessions() {
        return !sessions.isEmpty();
    }

    /** Has the server end this adaptor's transactions, even those with a request in progress. Any user may do so. */
    void killSessions() {
        BsonArray ids = new BsonArray(List.copyOf(sessions.values()));
        // An empty list would mean every session of this user.
        if (!ids.isEmpty()) {
            client.getDatabase("admin").runCommand(new BsonDocument("killSessions", ids));
        }
    }

    /** Returns the features on an application's thread, where the first look at the server is a request like any other. */
    public Features features(Requests requests) {
        Features known = features;
        return known != null ? known : requests.run(null, this::features);
    }

    public Features features() {
        Features known = features;
        if (known == null) {
            BsonDocument hello = hello();
            // A member whose replica set is not initiated yet says only that it will be one.
            boolean awaitsItsSet = BsonBoolean.TRUE.equals(hello.get("isreplicaset"));
            boolean sessions = awaitsItsSet || hello.isNumber("logicalSessionTimeoutMinutes");
            boolean sharded = new BsonString("isdbgrid").equals(hello.get("msg"));
            boolean replicated = awaitsItsSet || sharded || hello.containsKey("setName");
            int wireVersion = hello.getNumber("maxWireVersion").intValue();
            known = new Features(sessions, sessions && replicated, wireVersion >= WIRE_VERSION_4_4, sharded);
            features = known;
        }
        return known;
    }

    private BsonDocument hello() {
        try {
            return ask("hello");
        } catch (MongoCommandException e) {
            if (e.getCode() != COMMAND_NOT_FOUND) {
                throw e;
            }
            return ask("isMaster");
        }
    }

    private BsonDocument ask(String command) {
        return database.runCommand(
                new BsonDocument(command, new BsonInt32(1)), ReadPreference.primaryPreferred(), BsonDocument.class);
    }
}
