package dev.eof.testing;

import java.util.List;

/** A replica set of one, for one test to stop and freeze. It ends a transaction after five seconds. Not thread-safe. */
public final class RestartableMongodb implements FragileServer {
    private static final List<String> OPTIONS = List.of(
            "--wiredTigerCacheSizeGB=0.5",
            "--replSet=one",
            "--oplogSize=64",
            "--setParameter=transactionLifetimeLimitSeconds=5",
            "--setParameter=shutdownTimeoutMillisForSignaledShutdown=100");

    private final Cleanup cleanup;
    private final Mongod mongod;

    private RestartableMongodb(Cleanup cleanup) throws Exception {
        this.cleanup = cleanup;
        this.mongod = new Mongod(OPTIONS, cleanup);
        mongod.process.awaitListening();
    }

    /** Skips or fails the calling test as {@link Server} does. */
    public static RestartableMongodb start() {
        return start(true);
    }

    /** Starts a member that listens, but whose replica set waits for {@link #initiate}. */
    public static RestartableMongodb startUninitiated() {
        return start(false);
    }

    private static RestartableMongodb start(boolean initiated) {
        Cleanup cleanup = Cleanup.atExit();
        try {
            RestartableMongodb server = new RestartableMongodb(cleanup);
            if (initiated) {
                server.initiate();
            }
            return server;
        } catch (Exception e) {
            cleanup.run();
            throw LazyServer.unavailable("A MongoDB to restart is not available: " + e, e, System.getenv());
        }
    }

    /** Returns once the member is the primary. */
    public void initiate() throws Exception {
        mongod.initiateAlone("one");
        awaitPrimary();
    }

    private void awaitPrimary() throws Exception {
        Patience.until(() -> Mongodb.REPLICA_SET.check(Mongodb.url(mongod.port)));
    }

    @Override
    public String url() {
        return Mongodb.REPLICA_SET.create(Mongodb.url(mongod.port), "test");
    }

    @Override
    public void stop() {
        ProcessHandle process = mongod.process.handle();
        process.destroy();
        process.onExit().join();
    }

    @Override
    public void restart() throws Exception {
        mongod.process.launch();
        mongod.process.awaitListening();
        awaitPrimary();
    }

    @Override
    public List<ProcessHandle> processes() {
        return List.of(mongod.process.handle());
    }

    @Override
    public void close() {
        cleanup.run();
    }
}
