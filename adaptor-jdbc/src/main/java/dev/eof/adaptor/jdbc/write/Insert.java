package dev.eof.adaptor.jdbc.write;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An insert, in the fastest form that the database has. Every value is checked before anything is sent. */
public final class Insert {
    private static final int MOST_ARRAY_ROWS = 10_000;
    private static final int MOST_PARAMETERS = 4000;

    /** The most characters and bytes in one statement, which keeps it well within a server's packet size. */
    private static final int MOST_WEIGHT = 1 << 20;

    private final SqlDatabase database;
    private final WriteSyntax syntax;
    private final Write write;
    private final List<MappedColumn> columns;
    private final String into;

    public Insert(SqlDatabase database, Write write) {
        this.database = database;
        this.syntax = database.dialect().writes();
        this.write = write;
        this.columns = database.catalog().columns(write.table(), write.columns());
        this.into = "INSERT INTO " + database.catalog().table(write.table()).quoted();
    }

    /** Converts each row's new values for their columns. */
    static List<@Nullable Object[]> columnValues(List<MappedColumn> columns, Write write) {
        List<@Nullable Object[]> rows = new ArrayList<>(write.rows().size());
        for (Write.Row row : write.rows()) {
            @Nullable Object[] stored = new Object[columns.size()];
            for (int i = 0; i < stored.length; i++) {
                Object value = row.values()[i];
                stored[i] = value == null ? null : columns.get(i).toColumnValue(value);
            }
            rows.add(stored);
        }
        return rows;
    }

    /** The text of the statement that inserts so many rows. */
    public String text(int rows) {
        if (columns.isEmpty()) {
            return into + (syntax.returnsKeys() ? " DEFAULT VALUES" : " (" + key().quoted() + ") VALUES (DEFAULT)");
        }
        return head() + "VALUES " + Sql.repeated("(" + Sql.repeated("?", columns.size()) + ")", rows);
    }

    private String head() {
        boolean overrides = columns.stream().anyMatch(column -> column.stored().generated());
        return into + " (" + Sql.names(columns) + ")" + (overrides ? syntax.overridingIdentity() : "") + " ";
    }

    private MappedColumn key() {
        return database.catalog()
                .column(write.table(), write.table().primaryKey().get(0));
    }

    public int run(SqlSession session) throws SQLException {
        List<@Nullable Object[]> rows = columnValues(columns, write);
        if (rows.size() > 1 && !syntax.insertsManyRows()) {
            try (JdbcStatement statement = session.prepare(text(1))) {
                batch(session, statement, rows).run();
            }
            return rows.size();
        }
        boolean arrays = rows.size() > 1 && syntax.arrayRows(columns, List.of()) != null;
        int most = arrays ? MOST_ARRAY_ROWS : Math.max(1, MOST_PARAMETERS / Math.max(1, columns.size()));
        int from = 0;
        while (from < rows.size()) {
            List<@Nullable Object[]> part = rows.subList(from, endOfPart(rows, from, most));
            send(session, part, arrays ? syntax.arrayRows(columns, part) : null);
            from += part.size();
        }
        return rows.size();
    }

    private void send(SqlSession session, List<@Nullable Object[]> rows, @Nullable Sql arrays) throws SQLException {
        try (JdbcStatement statement = session.prepare(arrays == null ? text(rows.size()) : head() + arrays.text())) {
            if (arrays != null) {
                arrays.bind(statement.parameters());
            } else {
                for (int i = 0; i < rows.size(); i++) {
                    bind(columns, statement.parameters(), i * columns.size(), rows.get(i));
                }
            }
            database.watchLocking(statement, statement::executeUpdate);
        }
    }

    /** Finds the end of the rows that fit in one statement, of which there is at least one. */
    private static int endOfPart(List<@Nullable Object[]> rows, int from, int most) {
        long weight = 0;
        int end = from;
        for (; end < rows.size() && end - from < most; end++) {
            for (Object value : rows.get(end)) {
                weight +=
                        value instanceof String text ? text.length() : value instanceof byte[] bytes ? bytes.length : 0;
            }
            if (weight > MOST_WEIGHT && end > from) {
                break;
            }
        }
        return end;
    }

    public List<Long> runGeneratingKeys(SqlSession session) throws SQLException {
        List<@Nullable Object[]> rows = columnValues(columns, write);
        try (JdbcStatement statement = syntax.returnsKeys()
                ? session.prepare(text(1) + " RETURNING " + key().quoted())
                : session.prepareGeneratingKey(text(1), key().stored().name())) {
            StatementBatch batch = batch(session, statement, rows);
            return syntax.returnsKeys() ? batch.returnedKeys() : batch.keys();
        }
    }

    private StatementBatch batch(SqlSession session, JdbcStatement statement, List<@Nullable Object[]> rows) {
        return new StatementBatch(
                database,
                session,
                statement,
                rows.size(),
                row -> bind(columns, statement.parameters(), 0, rows.get(row)));
    }

    static void bind(List<MappedColumn> columns, PreparedStatement statement, int before, @Nullable Object[] row)
            throws SQLException {
        for (int i = 0; i < row.length; i++) {
            columns.get(i).bind(statement, before + i + 1, row[i]);
        }
    }
}
