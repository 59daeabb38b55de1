package dev.eof.testing;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.opentest4j.TestAbortedException;

/** The program behind {@code bin/with-servers} and {@code bin/new-database}. */
public final class Main {
    private static final String PREFIX_VARIABLE = "EOF_DATABASE_PREFIX";
    private static final Map<String, LazyServer> SERVERS = Map.of(
            "postgresql", TestServers.POSTGRESQL, "mariadb", TestServers.MARIADB, "mongodb", TestServers.MONGODB);

    private Main() {}

    public static void main(String[] arguments) throws Exception {
        List<String> words = List.of(arguments);
        int status;
        try {
            if (words.size() > 1 && words.get(0).equals("run")) {
                status = run(words.subList(1, words.size()));
            } else if (words.size() == 2 && words.get(0).equals("new-database")) {
                System.out.println(newDatabase(words.get(1)));
                status = 0;
            } else {
                System.err.println(
                        "Usage: bin/with-servers COMMAND...\n       bin/new-database postgresql|mariadb|mongodb");
                status = 2;
            }
        } catch (IOException | IllegalStateException e) {
            System.err.println(e.getMessage());
            status = 1;
        }
        System.exit(status);
    }

    private static int run(List<String> command) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(command).inheritIO();
        builder.environment().put(PREFIX_VARIABLE, LazyServer.PREFIX);
        for (LazyServer server : SERVERS.values()) {
            try {
                builder.environment().put(server.engine().variable().orElseThrow(), server.url());
            } catch (TestAbortedException unavailable) {
                System.err.println(unavailable.getMessage());
            }
        }
        Process process = builder.start();
        Cleanup.atExit().add(() -> {
            List<ProcessHandle> descendants = process.descendants().toList();
            process.destroy();
            descendants.forEach(ProcessHandle::destroy);
        });
        return process.waitFor();
    }

    /** The database takes the prefix of the enclosing {@code run}, which drops it. */
    private static String newDatabase(String kind) throws Exception {
        LazyServer server = SERVERS.get(kind);
        if (server == null) {
            throw new IllegalStateException("Unknown server '" + kind + "'; name postgresql, mariadb or mongodb");
        }
        String prefix = System.getenv(PREFIX_VARIABLE);
        String url = System.getenv(server.engine().variable().orElseThrow());
        if (prefix == null || url == null) {
            throw new IllegalStateException("No " + kind + " server is running; run this under bin/with-servers");
        }
        return server.engine().create(url, prefix + LazyServer.randomWord());
    }
}
