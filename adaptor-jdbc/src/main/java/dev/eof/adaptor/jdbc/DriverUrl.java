package dev.eof.adaptor.jdbc;

import dev.eof.api.ModelException;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The URL and properties that the driver is given.
 *
 * @param text the URL
 * @param properties the account and the timeouts
 * @param scratch the folder of a database that ends with the adaptor
 */
record DriverUrl(
        String text, Properties properties, @Nullable Path scratch) {
    private static final Pattern PASSWORD = Pattern.compile("(?<=[?&])(password|sslpassword)=([^&]*)&?");
    private static final Pattern ACCOUNT_BEFORE_HOST = Pattern.compile("//[^/?]*:[^?]*@");
    private static final Pattern PRIVATE_SQLITE =
            Pattern.compile("jdbc:sqlite:((file:)?(:memory:)?(\\?.*)?|file:.*[?&]mode=memory.*)");
    private static final Map<String, String> ARTIFACTS = Map.of(
            "h2", "com.h2database:h2",
            "sqlite", "org.xerial:sqlite-jdbc",
            "postgresql", "org.postgresql:postgresql",
            "mariadb", "org.mariadb.jdbc:mariadb-java-client",
            "mysql", "com.mysql:mysql-connector-j",
            "hsqldb", "org.hsqldb:hsqldb",
            "sqlserver", "com.microsoft.sqlserver:mssql-jdbc",
            "oracle", "com.oracle.database.jdbc:ojdbc11");

    static DriverUrl of(ConnectionSettings settings) {
        Properties properties = new Properties();
        settings.get("user").ifPresent(user -> properties.setProperty("user", user));
        settings.get("password").ifPresent(password -> properties.setProperty("password", password));
        String url = settings.url();
        long connect = settings.connectTimeout().toMillis();
        // A server that has gone silent would not answer the cancellation of a query either.
        long silence =
                settings.queryTimeout().isZero() ? 0 : settings.queryTimeout().toMillis() + connect;
        switch (subprotocol(url)) {
            case "postgresql" -> {
                refuseAccountBeforeHost(url);
                properties.setProperty("connectTimeout", seconds(connect));
                properties.setProperty("loginTimeout", seconds(connect));
                properties.setProperty("socketTimeout", seconds(silence));
                url = withoutPasswords(url, properties);
            }
            case "mariadb", "mysql" -> {
                properties.setProperty("connectTimeout", Long.toString(connect));
                properties.setProperty("socketTimeout", Long.toString(silence));
                // A write counts the rows that it found, changed or not.
                url = url.replaceAll("(?i)(?<=[?&])useAffectedRows(=[^&]*)?", "useAffectedRows=false");
            }
            case "h2" -> url = url.replaceFirst("^jdbc:h2:mem:(?=;|$)", "jdbc:h2:mem:" + UUID.randomUUID());
            case "sqlite" -> {
                properties.setProperty("jdbc.get_generated_keys", "false");
                if (PRIVATE_SQLITE.matcher(url).matches() && !url.contains("cache=shared")) {
                    return scratchDatabase(properties);
                }
            }
            default -> {}
        }
        return new DriverUrl(url, properties, null);
    }

    static String artifactFor(String url) {
        return ARTIFACTS.getOrDefault(subprotocol(url), "the database's driver");
    }

    private static String subprotocol(String url) {
        String[] parts = url.split(":", 3);
        return parts.length < 2 ? "" : parts[1];
    }

    private static String seconds(long millis) {
        return Long.toString((millis + 999) / 1000);
    }

    /** The driver would log the password as a faulty port. */
    private static void refuseAccountBeforeHost(String url) {
        if (ACCOUNT_BEFORE_HOST.matcher(url).find()) {
            throw new ModelException(
                    "A PostgreSQL JDBC URL cannot have user:password@ before the host. Use the connection settings user and password.");
        }
    }

    /** The driver logs a URL that it cannot parse. */
    private static String withoutPasswords(String url, Properties properties) {
        try {
            return PASSWORD.matcher(url).replaceAll(match -> {
                properties.setProperty(match.group(1), URLDecoder.decode(match.group(2), StandardCharsets.UTF_8));
                return "";
            });
        } catch (IllegalArgumentException e) {
            throw new ModelException(
                    "The password in the URL is not percent-encoded. Use the connection setting password.");
        }
    }

    /** SQLite gives each connection its own in-memory database, and a shared one has no readers beside a writer. */
    private static DriverUrl scratchDatabase(Properties properties) {
        try {
            Path folder = Files.createTempDirectory("eof-sqlite");
            properties.setProperty("synchronous", "OFF");
            return new DriverUrl("jdbc:sqlite:" + folder.resolve("memory.db"), properties, folder);
        } catch (IOException e) {
            throw new StoreException("Cannot make a temporary file for an in-memory SQLite database.", e);
        }
    }

    void deleteScratch() {
        if (scratch != null) {
            for (String suffix : List.of("", "-wal", "-shm", "-journal")) {
                scratch.resolve("memory.db" + suffix).toFile().delete();
            }
            scratch.toFile().delete();
        }
    }

    @Override
    public String toString() {
        return "jdbc:" + subprotocol(text);
    }
}
