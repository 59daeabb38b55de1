package dev.eof.testing;

import java.util.List;
import java.util.Optional;

/** How to start and administer one kind of server. Each start returns the server's URL. */
interface Engine {
    String title();

    /** The environment variable that may name a running server. */
    Optional<String> variable();

    /** Whether to try a container before a local process, where Docker answers. */
    default boolean prefersContainer() {
        return true;
    }

    String startContainer(Cleanup cleanup) throws Exception;

    String startLocally(Cleanup cleanup) throws Exception;

    /** Throws unless the server answers and is of this kind. */
    void check(String server) throws Exception;

    /** Returns the new database's URL. */
    String create(String server, String database) throws Exception;

    List<String> databases(String server) throws Exception;

    void drop(String server, String database) throws Exception;

    default boolean isImitation() {
        return false;
    }
}
