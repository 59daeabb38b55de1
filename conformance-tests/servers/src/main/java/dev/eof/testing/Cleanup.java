package dev.eof.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.stream.Stream;

/** What a server leaves to undo, last first. */
final class Cleanup implements Runnable {
    private final Deque<AutoCloseable> steps = new ArrayDeque<>();

    static Cleanup atExit() {
        var cleanup = new Cleanup();
        Runtime.getRuntime().addShutdownHook(new Thread(cleanup, "test-server-cleanup"));
        return cleanup;
    }

    synchronized void add(AutoCloseable step) {
        steps.push(step);
    }

    Path temporaryFolder(String name) throws IOException {
        Path folder = Files.createTempDirectory("eof-" + name);
        add(() -> {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.deleteIfExists(file);
                }
            }
        });
        return folder;
    }

    @Override
    public synchronized void run() {
        while (!steps.isEmpty()) {
            try {
                steps.pop().close();
            } catch (Exception e) {
                System.err.println("Could not clean up after a test server: " + e);
            }
        }
    }
}
