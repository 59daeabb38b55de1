package dev.eof.testing;

import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.opentest4j.TestAbortedException;

/** Finds or starts a server once, and remembers a failure so that later tests do not wait for it again. */
final class LazyServer implements Server {
    /** Begins the name of each database that this JVM drops at exit, and of no other. */
    static final String PREFIX = "eof_" + randomWord() + "_";

    private final Engine engine;
    private final Map<String, String> environment;
    private @Nullable String url;
    private @Nullable Throwable failure;

    LazyServer(Engine engine) {
        this(engine, System.getenv());
    }

    LazyServer(Engine engine, Map<String, String> environment) {
        this.engine = engine;
        this.environment = environment;
    }

    static String randomWord() {
        return UUID.randomUUID().toString().substring(24);
    }

    Engine engine() {
        return engine;
    }

    @Override
    public String newDatabase() {
        String server = url();
        try {
            return engine.create(server, PREFIX + randomWord());
        } catch (Exception e) {
            throw new IllegalStateException("Cannot create a database in " + engine.title(), e);
        }
    }

    @Override
    public boolean isImitation() {
        url();
        return engine.isImitation();
    }

    synchronized String url() {
        if (url == null && failure == null) {
            Cleanup cleanup = Cleanup.atExit();
            try {
                Optional<String> given = engine.variable().map(environment::get).filter(value -> !value.isBlank());
                url = given.isPresent() ? borrow(given.get(), cleanup) : start(cleanup);
            } catch (Exception | LinkageError e) {
                failure = e;
                cleanup.run();
            }
        }
        if (url != null) {
            return url;
        }
        String reason = engine.title() + " is not available"
                + engine.variable()
                        .map(name -> " (" + name + " can name a running server)")
                        .orElse("")
                + ": " + failure;
        throw unavailable(reason, failure, environment);
    }

    static RuntimeException unavailable(String reason, @Nullable Throwable failure, Map<String, String> environment) {
        return Boolean.parseBoolean(environment.get("EOF_REQUIRE_SERVERS"))
                ? new IllegalStateException(reason, failure)
                : new TestAbortedException(reason, failure);
    }

    private String borrow(String server, Cleanup cleanup) throws Exception {
        engine.check(server);
        cleanup.add(() -> {
            for (String database : engine.databases(server)) {
                if (database.startsWith(PREFIX)) {
                    engine.drop(server, database);
                }
            }
        });
        return server;
    }

    private String start(Cleanup cleanup) throws Exception {
        if (engine.prefersContainer() && Containers.dockerAnswers()) {
            try {
                return ready(engine.startContainer(cleanup));
            } catch (Exception e) {
                System.err.println("No container for " + engine.title() + ", so trying a local process: " + e);
                cleanup.run();
            }
        }
        return ready(engine.startLocally(cleanup));
    }

    private String ready(String server) throws Exception {
        Patience.until(() -> engine.check(server));
        return server;
    }
}
