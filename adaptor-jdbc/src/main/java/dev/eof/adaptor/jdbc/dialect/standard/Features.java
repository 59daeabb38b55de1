package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.List;

/**
 * The parts of standard SQL and JDBC that a database turns out to have. What cannot be tried is taken to be standard.
 *
 * @param timePrecision whether a type of time takes a number of digits
 * @param rowLists whether several columns together can be looked for in a list
 * @param comparesConcatenations whether a parameter with more text after it can be compared without a cast
 * @param searchesClobs whether a {@code CLOB} has no {@code =}, but can be searched for a text
 * @param javaTime whether the driver takes and gives the values of {@code java.time}
 * @param sequences whether the information schema lists sequences
 * @param peeksAtIdentity whether the database tells the next key of an identity column, as Derby does
 */
record Features(
        boolean timePrecision,
        boolean rowLists,
        boolean comparesConcatenations,
        boolean searchesClobs,
        boolean javaTime,
        boolean sequences,
        boolean peeksAtIdentity) {
    /** Takes the schema and the name of a table. */
    static final String NEXT_IDENTITY = "VALUES SYSCS_UTIL.SYSCS_PEEK_AT_IDENTITY(?, ?)";

    static Features of(SqlSession session, Quoting quoting) throws SQLException {
        // Not every database has a query without a table, so the trials name one of its own.
        List<String> tables = JdbcCalls.list(
                session.metadata().getTables(null, null, "%", new String[] {"SYSTEM TABLE"}),
                row -> quoting.quote(JdbcCalls.name(row, "TABLE_SCHEM", "TABLE_NAME")));
        String from = tables.isEmpty() ? "" : " FROM " + tables.get(0) + " WHERE ";
        boolean untried = from.isEmpty() || !accepts(session, "SELECT 1" + from + "1 = 0");
        return new Features(
                untried || accepts(session, "SELECT CAST(NULL AS TIMESTAMP(6))" + from + "1 = 0"),
                untried || accepts(session, "SELECT 1" + from + "(1, 2) IN ((2, 1), (3, 4))"),
                untried
                        || accepts(session, "SELECT 1" + from + "(? || '.') = 'a'")
                        || !accepts(session, "SELECT 1" + from + "CAST(? || '.' AS VARCHAR(9)) = 'a'"),
                !untried
                        && !accepts(session, "SELECT 1" + from + "CAST(? AS CLOB) = CAST(? AS CLOB)")
                        && accepts(
                                session,
                                "SELECT 1" + from
                                        + "LOCATE(CAST(? AS CLOB), CAST(? AS CLOB)) = LENGTH(CAST(? AS CLOB))"),
                untried || readsJavaTime(session),
                !JdbcCalls.list(
                                session.metadata().getTables(null, "INFORMATION_SCHEMA", "SEQUENCES", null),
                                row -> true)
                        .isEmpty(),
                !untried && accepts(session, NEXT_IDENTITY));
    }

    /** Some drivers send a statement to the database only when they are asked about its result. */
    private static boolean accepts(SqlSession session, String query) {
        try (JdbcStatement statement = session.prepare(query)) {
            statement.parameters().getMetaData();
            return true;
        } catch (SQLException refusal) {
            return false;
        }
    }

    private static boolean readsJavaTime(SqlSession session) throws SQLException {
        String today = "VALUES (CURRENT_DATE)";
        if (!accepts(session, today)) {
            return true;
        }
        try (JdbcStatement statement = session.plain(today);
                ResultSet row = statement.executeQuery()) {
            row.next();
            try {
                return row.getObject(1, LocalDate.class) != null;
            } catch (SQLException refusal) {
                return false;
            }
        }
    }
}
