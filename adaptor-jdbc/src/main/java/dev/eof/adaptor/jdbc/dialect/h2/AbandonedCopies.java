package dev.eof.adaptor.jdbc.dialect.h2;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import java.sql.SQLException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Settles what H2 leaves when it is killed while it alters a table. It copies the table under a name that has the number
 * of its session, drops the original, and renames the copy, and each of those reaches the file by itself.
 */
final class AbandonedCopies {
    private static final String TABLES =
            "SELECT TABLE_SCHEMA, TABLE_NAME FROM INFORMATION_SCHEMA.TABLES WHERE TABLE_TYPE = 'BASE TABLE'";

    private static final String INVALID_VIEWS =
            "SELECT TABLE_SCHEMA, TABLE_NAME FROM INFORMATION_SCHEMA.VIEWS WHERE STATUS = 'INVALID'";

    private static final String REFERRING_KEYS = """
            SELECT c.TABLE_SCHEMA, c.TABLE_NAME, c.CONSTRAINT_NAME FROM INFORMATION_SCHEMA.TABLE_CONSTRAINTS c
            WHERE c.CONSTRAINT_TYPE = 'FOREIGN KEY' AND LOCATE(?, c.CONSTRAINT_NAME) = 1""";

    private final SqlSession session;
    private final Quoting quoting;

    AbandonedCopies(SqlSession session, Quoting quoting) {
        this.session = session;
        this.quoting = quoting;
    }

    private List<QualifiedName> list(String query) throws SQLException {
        return session.query(query, row -> JdbcCalls.name(row, "TABLE_SCHEMA", "TABLE_NAME"));
    }

    /** Drops each copy of a dead session whose original is still there, and renames any other. */
    void settle(String sessionId) throws SQLException {
        Pattern copies = Pattern.compile("(?s)(.+)_COPY_" + Pattern.quote(sessionId) + "_\\d+");
        List<QualifiedName> tables = list(TABLES);
        for (QualifiedName table : tables) {
            Matcher name = copies.matcher(table.name());
            if (!name.matches()) {
                continue;
            }
            QualifiedName original = new QualifiedName(table.schema(), name.group(1));
            if (tables.contains(original)) {
                drop(table, original);
            } else {
                session.execute("ALTER TABLE " + quoting.quote(table) + " RENAME TO " + quoting.quote(original.name()));
                recompileViews();
            }
        }
    }

    private long rowsOf(QualifiedName table) throws SQLException {
        return Long.parseLong(requireNonNull(session.value("SELECT COUNT(*) FROM " + quoting.quote(table))));
    }

    private void drop(QualifiedName copy, QualifiedName original) throws SQLException {
        if (rowsOf(original) < rowsOf(copy)) {
            throw new StoreException(
                    "A migration was killed while H2 copied " + original + " to " + copy
                            + ", which now has more rows. Keep the right one under the first name, drop the other, and migrate again.");
        }
        for (String statement : session.query(
                REFERRING_KEYS,
                row -> "ALTER TABLE " + quoting.quote(JdbcCalls.name(row, "TABLE_SCHEMA", "TABLE_NAME"))
                        + " DROP CONSTRAINT " + quoting.quote(row.getString(3)),
                copy.name() + "_")) {
            session.execute(statement);
        }
        session.execute("DROP TABLE " + quoting.quote(copy));
    }

    private void recompileViews() throws SQLException {
        for (QualifiedName view : list(INVALID_VIEWS)) {
            // A view may have been invalid before, for reasons of its own.
            JdbcCalls.closeQuietly(() -> session.execute("ALTER VIEW " + quoting.quote(view) + " RECOMPILE"));
        }
    }
}
