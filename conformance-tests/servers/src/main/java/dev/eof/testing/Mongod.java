package dev.eof.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.bson.Document;

/** Runs the {@code mongod} on the PATH. */
final class Mongod {
    static final String READY = "Waiting for connections";

    final int port;
    final ServerProcess process;

    /** Starts it, without waiting. */
    Mongod(List<String> options, Cleanup cleanup) throws IOException {
        Path folder = cleanup.temporaryFolder("mongodb");
        port = ServerProcess.freePort();
        List<String> command = onLoopback("mongod", port);
        command.add("--dbpath=" + folder);
        command.addAll(options);
        process = new ServerProcess(command, folder.resolve("mongod.log"), READY, cleanup);
    }

    /** The start of a command for {@code mongod} or {@code mongos}, to which more may be added. */
    static List<String> onLoopback(String program, int port) {
        List<String> command = new ArrayList<>(List.of(program, "--bind_ip=127.0.0.1", "--port=" + port));
        if (!System.getProperty("os.name").startsWith("Windows")) {
            command.add("--nounixsocket");
        }
        return command;
    }

    /** Makes it the only member of its replica set. */
    void initiateAlone(String set) {
        Document member = new Document("_id", 0).append("host", "127.0.0.1:" + port);
        Mongodb.admin(
                Mongodb.url(port),
                new Document("replSetInitiate", new Document("_id", set).append("members", List.of(member))));
    }

    static boolean isOnPath() {
        return !ServerProcess.onPath("mongod").isEmpty();
    }

    /** Returns its port once it listens. */
    static int start(List<String> options, Cleanup cleanup) throws Exception {
        Mongod mongod = new Mongod(options, cleanup);
        mongod.process.awaitListening();
        return mongod.port;
    }
}
