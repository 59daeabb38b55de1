package dev.eof.testing;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Runs the {@code mongod} on the PATH. */
final class Mongod {
    final int port;

    private final List<String> command;
    private final Path log;
    private volatile Process process;

    /** Starts it, without waiting. */
    Mongod(List<String> options, Cleanup cleanup) throws IOException {
        Path folder = cleanup.temporaryFolder("mongodb");
        log = folder.resolve("mongod.log");
        port = freePort();
        command = new ArrayList<>(List.of("mongod", "--bind_ip=127.0.0.1", "--port=" + port, "--dbpath=" + folder));
        if (!System.getProperty("os.name").startsWith("Windows")) {
            command.add("--nounixsocket");
        }
        command.addAll(options);
        launch();
        // Its data is about to be deleted, so an orderly shutdown would only waste time.
        cleanup.add(this::kill);
    }

    static boolean isOnPath() {
        return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .anyMatch(folder ->
                        new File(folder, "mongod").canExecute() || new File(folder, "mongod.exe").canExecute());
    }

    /** Returns its port once it listens. */
    static int start(List<String> options, Cleanup cleanup) throws Exception {
        Mongod mongod = new Mongod(options, cleanup);
        mongod.awaitListening();
        return mongod.port;
    }

    void launch() throws IOException {
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    void awaitListening() throws Exception {
        Patience.until(() -> {
            if (process.isAlive() && !Files.readString(log).contains("Waiting for connections")) {
                throw new IOException("mongod does not listen: " + tail(log));
            }
        });
        if (!process.isAlive()) {
            throw new IOException("mongod exited with status " + process.exitValue() + ": " + tail(log));
        }
    }

    boolean isAlive() {
        return process.isAlive();
    }

    void kill() throws InterruptedException {
        process.destroyForcibly().waitFor();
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
