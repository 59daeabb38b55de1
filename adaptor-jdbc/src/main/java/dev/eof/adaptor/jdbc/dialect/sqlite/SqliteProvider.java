package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.DialectProvider;
import dev.eof.adaptor.jdbc.dialect.DriverUrl;
import dev.eof.adaptor.jdbc.dialect.FileUrls;
import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Knows SQLite's URLs and driver. */
public final class SqliteProvider implements DialectProvider {
    private static final Pattern FILE =
            Pattern.compile("(jdbc:sqlite:(?:file:)?+)(?!:|//)([^?]+)(?!.*mode=memory)(\\?.*)?");
    private static final Pattern IN_MEMORY =
            Pattern.compile("jdbc:sqlite:((file:)?(:memory:)?(\\?.*)?|file:.*[?&]mode=memory.*)");
    private static final String TEMPORARY_FILE = "memory.db";

    @Override
    public Map<String, String> driverArtifacts() {
        return Map.of("jdbc:sqlite:", "org.xerial:sqlite-jdbc");
    }

    @Override
    public Set<String> productNames() {
        return Set.of("SQLite");
    }

    @Override
    public Loan borrow(SqlSession aside) throws SQLException {
        return SqliteLoan.start(aside);
    }

    @Override
    public Dialect dialect(SqlSession session, ConnectionSettings settings, boolean ownsSessions) throws SQLException {
        boolean utf8 = "UTF-8".equals(session.value("PRAGMA encoding"));
        return new SqliteDialect(new SqliteRules(session, settings), utf8);
    }

    @Override
    public DriverUrl driverUrl(ConnectionSettings settings) {
        String url = settings.url();
        Properties properties = DriverUrl.account(settings);
        properties.setProperty("jdbc.get_generated_keys", "false");
        return IN_MEMORY.matcher(url).matches() && !url.contains("cache=shared")
                ? temporaryDatabase(properties)
                : new DriverUrl(url, properties);
    }

    /**
     * Puts a temporary file in place of an in-memory database. SQLite gives each connection its own in-memory database,
     * and a shared one allows no readers beside a writer.
     */
    private static DriverUrl temporaryDatabase(Properties properties) {
        try {
            Path folder = Files.createTempDirectory("eof-sqlite");
            properties.setProperty("synchronous", "OFF");
            return new DriverUrl("jdbc:sqlite:" + folder.resolve(TEMPORARY_FILE), properties, () -> delete(folder));
        } catch (IOException e) {
            throw new StoreException("Cannot make a temporary file for an in-memory SQLite database.", e);
        }
    }

    private static void delete(Path folder) {
        for (String suffix : List.of("", "-wal", "-shm", "-journal")) {
            folder.resolve(TEMPORARY_FILE + suffix).toFile().delete();
        }
        folder.toFile().delete();
    }

    @Override
    public String locate(String url) {
        Matcher parts = FILE.matcher(url);
        if (!parts.matches()) {
            return url;
        }
        boolean isUri = parts.group(1).endsWith(":file:");
        String given =
                isUri ? URLDecoder.decode(parts.group(2).replace("+", "%2B"), StandardCharsets.UTF_8) : parts.group(2);
        Path path = FileUrls.existing(given, "");
        return parts.group(1) + (isUri ? path.toUri().getRawPath() : path) + Objects.toString(parts.group(3), "");
    }
}
