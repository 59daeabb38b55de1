package dev.eof.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs the {@code mongod} on the PATH. */
final class Mongod {
    final int port;
    final ServerProcess process;

    /** Starts it, without waiting. */
    Mongod(List<String> options, Cleanup cleanup) throws IOException {
        Path folder = cleanup.temporaryFolder("mongodb");
        port = ServerProcess.freePort();
        List<String> command =
                new ArrayList<>(List.of("mongod", "--bind_ip=127.0.0.1", "--port=" + port, "--dbpath=" + folder));
        if (!System.getProperty("os.name").startsWith("Windows")) {
            command.add("--nounixsocket");
        }
        command.addAll(options);
        process = new ServerProcess(command, folder.resolve("mongod.log"), "Waiting for connections", cleanup);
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
