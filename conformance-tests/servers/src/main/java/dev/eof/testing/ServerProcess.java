package dev.eof.testing;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A server's program, which says in its output when it listens. */
final class ServerProcess {
    private final List<String> command;
    private final Path log;
    private final String readyWords;
    private volatile Process process;

    /** Starts it, without waiting. */
    ServerProcess(List<String> command, Path log, String readyWords, Cleanup cleanup) throws IOException {
        this.command = command;
        this.log = log;
        this.readyWords = readyWords;
        launch();
        // Its data is about to be deleted, so an orderly shutdown would only waste time.
        cleanup.add(this::kill);
    }

    /** Lists the programs of one name on the PATH, in order. */
    static List<String> onPath(String name) {
        return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .flatMap(folder -> Stream.of(new File(folder, name), new File(folder, name + ".exe")))
                .filter(File::canExecute)
                .map(File::getPath)
                .toList();
    }

    static int freePort() throws IOException {
        try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    /** Runs a program to its end, and returns its output. Throws if it fails. */
    static String output(List<String> command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (process.waitFor() != 0) {
            throw new IOException(command.get(0) + " exited with status " + process.exitValue() + ": " + output);
        }
        return output;
    }

    void launch() throws IOException {
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    void awaitListening() throws Exception {
        Patience.until(() -> {
            if (process.isAlive() && !Files.readString(log).contains(readyWords)) {
                throw new IOException(command.get(0) + " does not listen: " + tail());
            }
        });
        if (!process.isAlive()) {
            throw new IOException(command.get(0) + " exited with status " + process.exitValue() + ": " + tail());
        }
    }

    ProcessHandle handle() {
        return process.toHandle();
    }

    boolean isAlive() {
        return process.isAlive();
    }

    void kill() throws InterruptedException {
        process.destroyForcibly().waitFor();
    }

    private String tail() throws IOException {
        String text = Files.readString(log);
        return text.substring(Math.max(0, text.length() - 2000));
    }
}
