package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.Write;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An insert, in the fastest form that the database has. Every value is checked before anything is sent. */
final class Insert {
    private static final int MOST_ARRAY_ROWS = 10_000;
    private static final int MOST_PARAMETERS = 4000;

    /** The characters and bytes in one statement, which keeps it well within a server's packet size. */
    private static final int MOST_WEIGHT = 1 << 20;

    private final Store store;
    private final Dialect dialect;
    private final Write write;
    private final List<Field> fields;
    private final String into;

    Insert(Store store, Write write) {
        this.store = store;
        this.dialect = store.dialect;
        this.write = write;
        this.fields = store.catalog.fields(write.table(), write.columns());
        this.into = "INSERT INTO " + store.catalog.table(write.table()).quoted;
    }

    /** Each row's new values as their columns take them. */
    static List<@Nullable Object[]> stored(List<Field> fields, Write write) {
        List<@Nullable Object[]> rows = new ArrayList<>(write.rows().size());
        for (Write.Row row : write.rows()) {
            @Nullable Object[] stored = new Object[fields.size()];
            for (int i = 0; i < stored.length; i++) {
                Object value = row.values()[i];
                stored[i] = value == null ? null : fields.get(i).stored(value);
            }
            rows.add(stored);
        }
        return rows;
    }

    /** The statement for so many rows. */
    String text(int rows) {
        if (fields.isEmpty()) {
            return into + (dialect.returnsKeys() ? " DEFAULT VALUES" : " (" + key().quoted + ") VALUES (DEFAULT)");
        }
        return head() + "VALUES " + Sql.repeated("(" + Sql.repeated("?", fields.size()) + ")", rows);
    }

    private String head() {
        boolean overrides = fields.stream().anyMatch(field -> field.column.generated());
        return into + " (" + Sql.names(fields) + ")" + (overrides ? dialect.overridingIdentity() : "") + " ";
    }

    private Field key() {
        return store.catalog.field(write.table(), write.table().primaryKey().get(0));
    }

    int run(Connection connection) throws SQLException {
        List<@Nullable Object[]> rows = stored(fields, write);
        if (rows.size() > 1 && !dialect.insertsManyRows()) {
            try (PreparedStatement statement = connection.prepareStatement(text(1))) {
                batch(connection, statement, rows).run();
            }
            return rows.size();
        }
        boolean arrays = rows.size() > 1 && dialect.arrayRows(fields, List.of()) != null;
        int most = arrays ? MOST_ARRAY_ROWS : Math.max(1, MOST_PARAMETERS / Math.max(1, fields.size()));
        int from = 0;
        while (from < rows.size()) {
            List<@Nullable Object[]> part = rows.subList(from, endOfPart(rows, from, most));
            send(connection, part, arrays ? dialect.arrayRows(fields, part) : null);
            from += part.size();
        }
        return rows.size();
    }

    private void send(Connection connection, List<@Nullable Object[]> rows, @Nullable Sql arrays) throws SQLException {
        try (PreparedStatement statement =
                connection.prepareStatement(arrays == null ? text(rows.size()) : head() + arrays.text())) {
            if (arrays != null) {
                arrays.bind(statement);
            } else {
                for (int i = 0; i < rows.size(); i++) {
                    bind(fields, statement, i * fields.size(), rows.get(i));
                }
            }
            store.watchLocking(statement, statement::executeUpdate);
        }
    }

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

    List<Long> runGeneratingKeys(Connection connection) throws SQLException {
        List<@Nullable Object[]> rows = stored(fields, write);
        try (PreparedStatement statement = dialect.returnsKeys()
                ? connection.prepareStatement(text(1) + " RETURNING " + key().quoted)
                : connection.prepareStatement(
                        text(1), new String[] {key().column.name()})) {
            Batch batch = batch(connection, statement, rows);
            return dialect.returnsKeys() ? batch.returnedKeys() : batch.keys();
        }
    }

    private Batch batch(Connection connection, PreparedStatement statement, List<@Nullable Object[]> rows) {
        return new Batch(store, connection, statement, rows.size(), row -> bind(fields, statement, 0, rows.get(row)));
    }

    static void bind(List<Field> fields, PreparedStatement statement, int before, @Nullable Object[] row)
            throws SQLException {
        for (int i = 0; i < row.length; i++) {
            fields.get(i).bind(statement, before + i + 1, row[i]);
        }
    }
}
