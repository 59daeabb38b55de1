package dev.eof.testing;

import com.mongodb.ConnectionString;
import com.mongodb.MongoCredential;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import de.bwaldvogel.mongo.MongoServer;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.bson.Document;

enum Mongodb implements Engine {
    REPLICA_SET("MongoDB with transactions"),
    STANDALONE("Standalone MongoDB"),
    IMITATION("The imitation of MongoDB");

    private static final int CONTAINER_PORT = 27017;

    private final String title;

    Mongodb(String title) {
        this.title = title;
    }

    @Override
    public String title() {
        return title;
    }

    @Override
    public Optional<String> variable() {
        return this == REPLICA_SET ? Optional.of("EOF_MONGODB_URI") : Optional.empty();
    }

    @Override
    public boolean isImitation() {
        return this == IMITATION;
    }

    @Override
    public boolean prefersContainer() {
        return !isImitation() && !Mongod.isOnPath();
    }

    @Override
    public String startContainer(Cleanup cleanup) {
        return initiate(Containers.start("mongo:8.0", CONTAINER_PORT, Map.of(), options(), cleanup), CONTAINER_PORT);
    }

    @Override
    public String startLocally(Cleanup cleanup) throws Exception {
        if (isImitation()) {
            var server = new MongoServer(new MemoryBackend());
            cleanup.add(server::shutdownNow);
            server.bind("127.0.0.1", 0);
            return url(server.getLocalAddress().getPort());
        }
        int port = Mongod.start(options(), cleanup);
        return initiate(port, port);
    }

    private List<String> options() {
        List<String> options =
                new ArrayList<>(List.of("--wiredTigerCacheSizeGB=1", "--setParameter=enableTestCommands=1"));
        if (this == REPLICA_SET) {
            options.addAll(List.of("--replSet=rs", "--oplogSize=512"));
        }
        return options;
    }

    /** The member knows itself by {@code ownPort}, which in a container is not the port that we reach. */
    private String initiate(int port, int ownPort) {
        if (this == REPLICA_SET) {
            Document member = new Document("_id", 0).append("host", "127.0.0.1:" + ownPort);
            admin(
                    url(port),
                    new Document("replSetInitiate", new Document("_id", "rs").append("members", List.of(member))));
        }
        return url(port);
    }

    static String url(int port) {
        return "mongodb://127.0.0.1:" + port + "/?directConnection=true";
    }

    @Override
    public void check(String server) {
        Document state = admin(server, new Document("isMaster", 1));
        if (!state.getBoolean("ismaster", false)) {
            throw new IllegalStateException("the server takes no writes");
        }
        if (this == REPLICA_SET && !state.containsKey("setName") && !"isdbgrid".equals(state.get("msg"))) {
            throw new IllegalStateException("the server is neither a replica set nor a sharded cluster");
        }
    }

    /** MongoDB creates a database at its first write, so a name is all it takes. */
    @Override
    public String create(String server, String database) {
        ServerUrl url = ServerUrl.parse(server);
        // By default a user is looked up in the URL's database, which is about to change.
        if (url.server().contains("@")
                && !url.options().toLowerCase(Locale.ROOT).contains("authsource=")) {
            MongoCredential credential = new ConnectionString(server).getCredential();
            if (credential != null) {
                url = url.withOption("authSource=" + credential.getSource());
            }
        }
        return url.withDatabase(database).text();
    }

    @Override
    public List<String> databases(String server) {
        try (MongoClient client = MongoClients.create(server)) {
            return client.listDatabaseNames().into(new ArrayList<>());
        }
    }

    @Override
    public void drop(String server, String database) {
        try (MongoClient client = MongoClients.create(server)) {
            client.getDatabase(database).drop();
        }
    }

    static Document admin(String server, Document command) {
        try (MongoClient client = MongoClients.create(server)) {
            return client.getDatabase("admin").runCommand(command);
        }
    }
}
