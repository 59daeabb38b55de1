package dev.eof.adaptor.jdbc.database;

import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a table's name meaning one table, although lent connections may look for it in different schemas. Following
 * each would not do, because a coordinator shares the rows that it has read, and would show one tenant's to the next.
 * Thread-safe.
 */
final class Tenancy {
    private static final String INVALID_SCHEMA = "3F000";

    /**
     * What a name means.
     *
     * @param homes the lists of schemas in which it has been seen to mean that
     */
    private record Meaning(QualifiedName table, Set<String> homes) {}

    private final Map<QualifiedName, Meaning> meanings = new ConcurrentHashMap<>();

    /** Whether a name is known to lead a session to the table that it has always meant. */
    boolean isConfirmed(SqlSession session, QualifiedName name) {
        String home = homeOf(session, name);
        Meaning meaning = meanings.get(name);
        return home == null || (meaning != null && meaning.homes.contains(home));
    }

    /** Takes note of the table that a session has found for a name, and throws if it is another tenant's. */
    synchronized void confirm(SqlSession session, QualifiedName name, @Nullable QualifiedName found)
            throws SQLException {
        String home = homeOf(session, name);
        if (home == null) {
            return;
        }
        Meaning known = meanings.get(name);
        if (known != null && !known.table.equals(found) && !known.homes.contains(home)) {
            throw new SQLException(
                    "this coordinator uses " + known.table + ", but the connection that was lent leads to "
                            + Objects.toString(found, "no such table")
                            + ". Open a coordinator for each tenant, or give the entity a schema.",
                    INVALID_SCHEMA);
        }
        if (found != null) {
            // Where a connection of the same home finds another table, the table has moved.
            Meaning meaning = known != null && known.table.equals(found)
                    ? known
                    : new Meaning(found, ConcurrentHashMap.newKeySet());
            meaning.homes.add(home);
            meanings.put(name, meaning);
        }
    }

    /** Returns null if the name means the same on every connection. */
    private static @Nullable String homeOf(SqlSession session, QualifiedName name) {
        Loan loan = session.loan();
        return loan == null || name.schema() != null
                ? null
                : String.valueOf(loan.home().schemas());
    }
}
