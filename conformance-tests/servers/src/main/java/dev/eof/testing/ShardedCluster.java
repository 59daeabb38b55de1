package dev.eof.testing;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bson.Document;

/** A MongoDB cluster on loopback: a router, a config server, and the shards {@code a} and {@code b} of one member each. */
public final class ShardedCluster implements AutoCloseable {
    private static final List<String> SHARDS = List.of("a", "b");
    private static final List<String> QUIET_AND_TESTABLE =
            List.of("--setParameter=enableTestCommands=1", "--setParameter=diagnosticDataCollectionEnabled=false");

    private final Cleanup cleanup;
    private final Map<String, Mongod> members = new LinkedHashMap<>();
    private final int port;
    private final MongoClient router;

    private ShardedCluster(Cleanup cleanup) throws Exception {
        this.cleanup = cleanup;
        members.put("config", member("config", "--configsvr"));
        for (String shard : SHARDS) {
            members.put(shard, member(shard, "--shardsvr"));
        }
        for (Map.Entry<String, Mongod> member : members.entrySet()) {
            member.getValue().process.awaitListening();
            member.getValue().initiateAlone(member.getKey());
        }
        Function<String, String> address = set -> set + "/127.0.0.1:" + requireNonNull(members.get(set)).port;
        this.port = startRouter(address.apply("config"), cleanup);
        this.router = MongoClients.create("mongodb://127.0.0.1:" + port);
        cleanup.add(router);
        for (String shard : SHARDS) {
            Patience.until(() -> admin(new Document("addShard", address.apply(shard)).append("name", shard)));
        }
        admin(new Document("balancerStop", 1));
    }

    /** Needs {@code mongod} and {@code mongos} on the PATH. Skips or fails the calling test as {@link Server} does. */
    public static ShardedCluster start() {
        Cleanup cleanup = Cleanup.atExit();
        try {
            if (ServerProcess.onPath("mongos").isEmpty()) {
                throw new IOException("mongos is not on the PATH");
            }
            return new ShardedCluster(cleanup);
        } catch (Exception e) {
            cleanup.run();
            throw LazyServer.unavailable("A sharded MongoDB is not available: " + e, e, System.getenv());
        }
    }

    private Mongod member(String set, String role) throws IOException {
        List<String> options =
                new ArrayList<>(List.of(role, "--replSet=" + set, "--wiredTigerCacheSizeGB=0.5", "--oplogSize=128"));
        options.addAll(QUIET_AND_TESTABLE);
        return new Mongod(options, cleanup);
    }

    private static int startRouter(String configServer, Cleanup cleanup) throws Exception {
        int port = ServerProcess.freePort();
        List<String> command = Mongod.onLoopback("mongos", port);
        command.add("--configdb=" + configServer);
        command.addAll(QUIET_AND_TESTABLE);
        new ServerProcess(command, cleanup.temporaryFolder("mongos").resolve("mongos.log"), Mongod.READY, cleanup)
                .awaitListening();
        return port;
    }

    /** Creates a database, whose unsharded collections live on {@code a}, and returns its URL at the router. */
    public String newDatabase() {
        String name = LazyServer.PREFIX + LazyServer.randomWord();
        admin(new Document("enableSharding", name).append("primaryShard", "a"));
        return "mongodb://127.0.0.1:" + port + "/" + name;
    }

    /** The database of such a URL, through a client that the cluster closes. */
    public MongoDatabase database(String url) {
        return router.getDatabase(ServerUrl.parse(url).database());
    }

    /** Creates a collection that is spread over both shards by the hash of a field. */
    public void shardByHash(String url, String collection, String field) {
        admin(new Document("shardCollection", namespace(url, collection)).append("key", new Document(field, "hashed")));
    }

    /** Creates a collection whose documents live on {@code b} from one value of a field on, and otherwise on {@code a}. */
    public void shardByRange(String url, String collection, String field, Object firstOnB) {
        String namespace = namespace(url, collection);
        admin(new Document("shardCollection", namespace).append("key", new Document(field, 1)));
        admin(new Document("moveRange", namespace)
                .append("min", new Document(field, firstOnB))
                .append("toShard", "b"));
    }

    private static String namespace(String url, String collection) {
        return ServerUrl.parse(url).database() + "." + collection;
    }

    /** How many reads and writes of documents in a collection, named with its database, have reached a shard. */
    public long requestsTo(String shard, String namespace) {
        Document usage = Mongodb.admin(Mongodb.url(requireNonNull(members.get(shard)).port), new Document("top", 1))
                .getEmbedded(List.of("totals", namespace), new Document());
        return Stream.of("queries", "insert", "update", "remove")
                .mapToLong(kind -> usage.get(kind, new Document("count", 0))
                        .get("count", Number.class)
                        .longValue())
                .sum();
    }

    /** Runs a command on the router's database {@code admin}. */
    public Document admin(Document command) {
        return router.getDatabase("admin").runCommand(command);
    }

    @Override
    public void close() {
        cleanup.run();
    }
}
