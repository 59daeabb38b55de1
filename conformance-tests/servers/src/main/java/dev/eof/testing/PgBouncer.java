package dev.eof.testing;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code pgbouncer} on the PATH, in front of one server. It hands out the session that was freed last. */
public final class PgBouncer implements AutoCloseable {
    private static final Pattern ACCOUNT = Pattern.compile("(?:^|&)((?:user|password)=[^&]*)");

    private final Cleanup cleanup;
    private final String url;

    private PgBouncer(Cleanup cleanup, String url) {
        this.cleanup = cleanup;
        this.url = url;
    }

    /**
     * Skips or fails the calling test as {@link Server} does.
     *
     * @param mode {@code transaction} or {@code session}
     * @param poolSize the most connections that it makes to the database
     */
    public static PgBouncer before(String databaseUrl, String mode, int poolSize) {
        Cleanup cleanup = Cleanup.atExit();
        try {
            ServerUrl database = ServerUrl.parse(databaseUrl);
            Path folder = cleanup.temporaryFolder("pgbouncer");
            int port = ServerProcess.freePort();
            Path settings = Files.writeString(
                    folder.resolve("pgbouncer.ini"), """
                    [databases]
                    * = %s
                    [pgbouncer]
                    listen_addr = 127.0.0.1
                    listen_port = %d
                    unix_socket_dir =
                    auth_type = any
                    ignore_startup_parameters = extra_float_digits
                    pool_mode = %s
                    default_pool_size = %d
                    """.formatted(target(database), port, mode, poolSize));
            new ServerProcess(command(settings), folder.resolve("log"), "process up", cleanup).awaitListening();
            return new PgBouncer(
                    cleanup,
                    new ServerUrl("jdbc:postgresql://127.0.0.1:" + port, database.database(), database.options())
                            .text());
        } catch (Exception e) {
            cleanup.run();
            throw LazyServer.unavailable("PgBouncer is not available: " + e, e, System.getenv());
        }
    }

    private static String target(ServerUrl database) {
        URI server = URI.create(database.server().substring("jdbc:".length()));
        StringBuilder target = new StringBuilder(
                "host=" + server.getHost() + (server.getPort() < 0 ? "" : " port=" + server.getPort()));
        for (Matcher account = ACCOUNT.matcher(database.options()); account.find(); ) {
            target.append(' ').append(account.group(1));
        }
        return target.toString();
    }

    private static List<String> command(Path settings) throws IOException {
        List<String> command = new ArrayList<>(List.of(ServerProcess.onPath("pgbouncer").stream()
                .findFirst()
                .orElseThrow(() -> new IOException("pgbouncer is not on the PATH"))));
        // It refuses to run as root.
        if (System.getProperty("user.name").equals("root")) {
            command.add("--user=nobody");
        }
        command.add(settings.toString());
        return command;
    }

    public String url() {
        return url;
    }

    /** The URL through which it leads to another database of the same server. */
    public String urlOf(String databaseUrl) {
        return ServerUrl.parse(url)
                .withDatabase(ServerUrl.parse(databaseUrl).database())
                .text();
    }

    @Override
    public void close() {
        cleanup.run();
    }
}
