package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * The variables of a session that change what a statement reads or stores. They are always set to literals, which a
 * proxy can follow and repeat on whichever server connection it picks.
 *
 * @param zone the time zone, in which a {@code TIMESTAMP} is read and written
 * @param modes the parts of {@code sql_mode}
 * @param selectLimit the number of rows after which a result is silently cut
 * @param autoIsNull whether {@code IS NULL} finds the row whose key was just generated
 */
record MysqlVariables(String zone, Set<String> modes, String selectLimit, boolean autoIsNull) {
    private static final String NO_LIMIT = "18446744073709551615";

    /**
     * A session as it was found.
     *
     * @param database the database in which it looks for tables
     */
    record Found(MysqlVariables variables, @Nullable String database) {}

    static Found read(SqlSession session) throws SQLException {
        try (JdbcStatement statement = session.plain(
                "SELECT @@time_zone, @@sql_mode, @@sql_select_limit, DATABASE(), @@sql_auto_is_null LIMIT 1")) {
            return JdbcCalls.list(statement.executeQuery(), row -> {
                        Set<String> modes =
                                new LinkedHashSet<>(List.of(row.getString(2).split(",")));
                        modes.remove("");
                        return new Found(
                                new MysqlVariables(row.getString(1), modes, row.getString(3), row.getBoolean(5)),
                                row.getString(4));
                    })
                    .get(0);
        }
    }

    /** Gives the variables with which a query has all its rows and no others, and empty text is not null. */
    MysqlVariables forReading() {
        Set<String> exact = new LinkedHashSet<>(modes);
        exact.remove("EMPTY_STRING_IS_NULL");
        return new MysqlVariables(zone, exact, NO_LIMIT, false);
    }

    /** Gives the variables with which a value is stored as it is or refused, even a key of zero. */
    MysqlVariables forWriting() {
        Set<String> strict = new LinkedHashSet<>(forReading().modes);
        strict.addAll(List.of("STRICT_ALL_TABLES", "NO_AUTO_VALUE_ON_ZERO"));
        return new MysqlVariables(zone, strict, NO_LIMIT, false);
    }

    MysqlVariables inZone(String newZone) {
        return new MysqlVariables(newZone, modes, selectLimit, autoIsNull);
    }

    MysqlVariables inUtc() {
        return inZone("+00:00");
    }

    /** Starts a {@code SET} that leads from other variables to these. It is empty if they are the same. */
    StringJoiner assignmentsFrom(MysqlVariables others) {
        StringJoiner set = new StringJoiner(", ", "SET SESSION ", "").setEmptyValue("");
        if (!zone.equals(others.zone)) {
            set.add("time_zone = '" + zone.replace("'", "''") + "'");
        }
        if (!modes.equals(others.modes)) {
            set.add("sql_mode = '" + String.join(",", modes) + "'");
        }
        if (!selectLimit.equals(others.selectLimit)) {
            set.add("sql_select_limit = " + selectLimit);
        }
        if (autoIsNull != others.autoIsNull) {
            set.add("sql_auto_is_null = " + (autoIsNull ? 1 : 0));
        }
        return set;
    }
}
