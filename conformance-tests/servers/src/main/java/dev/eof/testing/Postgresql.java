package dev.eof.testing;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

final class Postgresql extends SqlEngine {
    private static final String MAX_CONNECTIONS = "300";
    private static final int FIRST_WITH_ICU_DEFAULT = 150_000;

    @Override
    public String title() {
        return "PostgreSQL";
    }

    @Override
    public Optional<String> variable() {
        return Optional.of("EOF_POSTGRESQL_URL");
    }

    @Override
    public String startContainer(Cleanup cleanup) {
        List<String> command = List.of("postgres", "-c", "fsync=off", "-c", "max_connections=" + MAX_CONNECTIONS);
        return url(Containers.start("postgres:18", 5432, Map.of("POSTGRES_PASSWORD", PASSWORD), command, cleanup));
    }

    @Override
    public String startLocally(Cleanup cleanup) throws IOException {
        EmbeddedPostgres server =
                local(cleanup.temporaryFolder("postgresql").resolve("data")).start();
        cleanup.add(server);
        return url(server.getPort());
    }

    static EmbeddedPostgres.Builder local(Path data) {
        return EmbeddedPostgres.builder()
                .setDataDirectory(data)
                .setServerConfig("listen_addresses", "127.0.0.1")
                .setServerConfig("max_connections", MAX_CONNECTIONS)
                .setPGStartupWait(Duration.ofSeconds(90))
                .setRegisterShutdownHook(false);
    }

    static String url(int port) {
        return "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=postgres&password=" + PASSWORD;
    }

    @Override
    public String create(String server, String database) throws SQLException {
        // A linguistic default collation exposes the ordering faults that the C locale hides.
        int version = Integer.parseInt(column(server, "SHOW server_version_num").get(0));
        String collation = version >= FIRST_WITH_ICU_DEFAULT ? " LOCALE_PROVIDER icu ICU_LOCALE 'en-US'" : "";
        execute(server, "CREATE DATABASE " + database + " TEMPLATE template0 ENCODING 'UTF8'" + collation);
        return ServerUrl.parse(server).withDatabase(database).text();
    }

    @Override
    public List<String> databases(String server) throws SQLException {
        return column(server, "SELECT datname FROM pg_database");
    }

    @Override
    public void drop(String server, String database) throws SQLException {
        execute(server, "DROP DATABASE IF EXISTS " + database + " WITH (FORCE)");
    }
}
