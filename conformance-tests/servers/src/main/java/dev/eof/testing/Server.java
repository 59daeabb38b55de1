package dev.eof.testing;

/**
 * A database server that starts at the first call of either method and lasts until the JVM exits. Safe for any number
 * of threads.
 *
 * <p>When the server cannot be had, both methods throw {@link org.opentest4j.TestAbortedException}, which skips the
 * calling test, or {@link IllegalStateException} if {@code EOF_REQUIRE_SERVERS} is {@code true}.
 */
public interface Server {
    /** Creates an empty database with a unique name, gone at exit, and returns its URL, with any credentials. */
    String newDatabase();

    /** Whether this is mongo-java-server, which has no transactions and answers some queries wrongly. */
    boolean isImitation();
}
