package dev.eof.testing;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A PostgreSQL on loopback, for one test to crash and restart. It keeps its port and its data. Not thread-safe. */
public final class RestartablePostgresql implements FragileServer {
    private final Cleanup cleanup = Cleanup.atExit();
    private final Path data;
    private final int port;
    private EmbeddedPostgres server;

    private RestartablePostgresql() throws IOException {
        this.data = cleanup.temporaryFolder("postgresql").resolve("data");
        this.server = launch(data, 0);
        this.port = server.getPort();
        cleanup.add(() -> server.close());
    }

    /** Skips or fails the calling test as {@link Server} does. */
    public static RestartablePostgresql start() {
        try {
            return new RestartablePostgresql();
        } catch (IOException | RuntimeException e) {
            throw LazyServer.unavailable("A PostgreSQL to restart is not available: " + e, e, System.getenv());
        }
    }

    private static EmbeddedPostgres launch(Path data, int port) throws IOException {
        // The library turns synchronous commits off, which would lose acknowledged ones.
        return Postgresql.local(data)
                .setServerConfig("synchronous_commit", "on")
                .setServerConfig("unix_socket_directories", "")
                .setPort(port)
                .setCleanDataDirectory(false)
                .start();
    }

    @Override
    public String url() {
        return Postgresql.url(port);
    }

    /** Kills the server and its backends without warning, and returns when it has replayed its log. */
    public void crashAndRestart() throws Exception {
        List<ProcessHandle> processes = processes();
        processes.forEach(ProcessHandle::destroyForcibly);
        // A backend that was forked in between ends by itself, on finding the postmaster gone.
        Patience.until(() -> {
            if (processes.stream().anyMatch(process -> process.info().command().isPresent())) {
                throw new IOException("PostgreSQL is still running");
            }
        });
        // It names the dead postmaster, which counts as alive until something reaps it.
        Files.delete(lockFile());
        stop();
        restart();
    }

    @Override
    public void stop() throws IOException {
        server.close();
    }

    @Override
    public void restart() throws IOException {
        server = launch(data, port);
    }

    @Override
    public List<ProcessHandle> processes() throws IOException {
        ProcessHandle postmaster = ProcessHandle.of(
                        Long.parseLong(Files.readAllLines(lockFile()).get(0)))
                .orElseThrow();
        return Stream.concat(Stream.of(postmaster), postmaster.descendants()).toList();
    }

    private Path lockFile() {
        return data.resolve("postmaster.pid");
    }

    @Override
    public void close() {
        cleanup.run();
    }
}
