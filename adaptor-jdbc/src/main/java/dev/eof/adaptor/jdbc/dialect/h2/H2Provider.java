package dev.eof.adaptor.jdbc.dialect.h2;

import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.DialectProvider;
import dev.eof.adaptor.jdbc.dialect.DriverUrl;
import dev.eof.adaptor.jdbc.dialect.FileUrls;
import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.SQLException;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Knows H2's URLs and driver. */
public final class H2Provider implements DialectProvider {
    private static final Pattern FILE = Pattern.compile("(jdbc:h2:(?:file:)?+)(?!~|\\w\\w+:)([^;]+)(;.*)?");

    @Override
    public Map<String, String> driverArtifacts() {
        return Map.of("jdbc:h2:", "com.h2database:h2");
    }

    @Override
    public Set<String> productNames() {
        return Set.of("H2");
    }

    @Override
    public Loan borrow(SqlSession aside) throws SQLException {
        boolean hasWork = !aside.connection().getAutoCommit()
                && "TRUE"
                        .equals(
                                aside.value(
                                        "SELECT CONTAINS_UNCOMMITTED FROM INFORMATION_SCHEMA.SESSIONS WHERE SESSION_ID = SESSION_ID()"));
        return new Loan(aside, hasWork ? Loan.Pending.WORK : Loan.Pending.NOTHING, Loan.homeOf(aside));
    }

    @Override
    public Dialect dialect(SqlSession session, ConnectionSettings settings, boolean ownsSessions) throws SQLException {
        return new H2Dialect(Quoting.of(session.metadata()), settings, session.value("CALL DATABASE_PATH()") != null);
    }

    /** Gives an unnamed in-memory database a name, because H2 would otherwise make one for each connection. */
    @Override
    public DriverUrl driverUrl(ConnectionSettings settings) {
        return new DriverUrl(
                settings.url().replaceFirst("^jdbc:h2:mem:(?=;|$)", "jdbc:h2:mem:" + UUID.randomUUID()),
                DriverUrl.account(settings));
    }

    @Override
    public String locate(String url) {
        Matcher parts = FILE.matcher(url);
        return parts.matches()
                ? parts.group(1) + FileUrls.existing(parts.group(2), ".mv.db") + Objects.toString(parts.group(3), "")
                : url;
    }
}
