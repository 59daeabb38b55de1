package dev.eof.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs the {@code mongod} on the PATH. */
final class Mongod {
    private Mongod() {}

    /** Returns its port once it listens. */
    static int start(List<String> options, Cleanup cleanup) throws Exception {
        Path folder = cleanup.temporaryFolder("mongodb");
        Path log = folder.resolve("mongod.log");
        int port = freePort();
        List<String> command =
                new ArrayList<>(List.of("mongod", "--bind_ip=127.0.0.1", "--port=" + port, "--dbpath=" + folder));
        if (!System.getProperty("os.name").startsWith("Windows")) {
            command.add("--nounixsocket");
        }
        command.addAll(options);
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        // Its data is about to be deleted, so an orderly shutdown would only waste time.
        cleanup.add(() -> process.destroyForcibly().waitFor());
        Patience.until(() -> {
            if (process.isAlive() && !Files.readString(log).contains("Waiting for connections")) {
                throw new IOException("mongod does not listen: " + tail(log));
            }
        });
        if (!process.isAlive()) {
            throw new IOException("mongod exited with status " + process.exitValue() + ": " + tail(log));
        }
        return port;
    }

    private static int freePort() throws IOException {
        try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    private static String tail(Path log) throws IOException {
        String text = Files.readString(log);
        return text.substring(Math.max(0, text.length() - 2000));
    }
}
