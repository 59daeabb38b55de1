package dev.eof.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.bson.Document;

/** Three MongoDB members on loopback, for one test to kill and restart. Not thread-safe. */
public final class ReplicaSet implements AutoCloseable {
    private static final List<String> OPTIONS =
            List.of("--wiredTigerCacheSizeGB=0.25", "--replSet=three", "--oplogSize=64");

    private final Cleanup cleanup = Cleanup.atExit();
    private final List<Mongod> members = new ArrayList<>();

    private ReplicaSet() {}

    /** Returns once there is a primary. Skips or fails the calling test as {@link Server} does. */
    public static ReplicaSet start() {
        ReplicaSet set = new ReplicaSet();
        try {
            set.initiate();
            return set;
        } catch (Exception e) {
            set.close();
            throw LazyServer.unavailable("A replica set of three is not available: " + e, e, System.getenv());
        }
    }

    private void initiate() throws Exception {
        List<Document> hosts = new ArrayList<>();
        for (int i = 0; i < 3; i++) {
            members.add(new Mongod(OPTIONS, cleanup));
            hosts.add(new Document("_id", i).append("host", "127.0.0.1:" + members.get(i).port));
        }
        for (Mongod member : members) {
            member.process.awaitListening();
        }
        Document quickElections = new Document("electionTimeoutMillis", 2000).append("heartbeatIntervalMillis", 300);
        Document configuration =
                new Document("_id", "three").append("members", hosts).append("settings", quickElections);
        admin(members.get(0), new Document("replSetInitiate", configuration));
        primary();
    }

    /** The URL of a database on the whole set. */
    public String url(String database) {
        return members.stream()
                .map(member -> "127.0.0.1:" + member.port)
                .collect(Collectors.joining(",", "mongodb://", "/" + database + "?replicaSet=three"));
    }

    /** Kills the primary without warning, waits for the others to elect one, and starts it again. */
    public void failOver() throws Exception {
        Mongod old = primary();
        old.process.kill();
        primary();
        old.process.launch();
        old.process.awaitListening();
    }

    private Mongod primary() throws Exception {
        List<Mongod> found = new ArrayList<>();
        Patience.until(() -> found.add(members.stream()
                .filter(member -> member.process.isAlive()
                        && admin(member, new Document("isMaster", 1)).getBoolean("ismaster", false))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("no member is primary"))));
        return found.get(0);
    }

    private static Document admin(Mongod member, Document command) {
        return Mongodb.admin(Mongodb.url(member.port), command);
    }

    @Override
    public void close() {
        cleanup.run();
    }
}
