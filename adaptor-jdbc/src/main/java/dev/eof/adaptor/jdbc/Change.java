package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.Write;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** An update or a delete of rows that still hold the expected values. */
final class Change {
    private final Store store;
    private final Write write;
    private final List<Field> assigned;
    private final List<Field> compared;

    /** For each compared column, whether some row expects null there. */
    private final boolean[] expectsNull;

    Change(Store store, Write write) {
        this.store = store;
        this.write = write;
        this.assigned = store.catalog.fields(write.table(), write.columns());
        this.compared = store.catalog.fields(write.table(), write.compared());
        this.expectsNull = new boolean[compared.size()];
        for (Write.Row row : write.rows()) {
            for (int i = 0; i < expectsNull.length; i++) {
                expectsNull[i] |= row.expected()[i] == null;
            }
        }
    }

    String text() {
        String table = store.catalog.table(write.table()).quoted;
        StringJoiner where = new StringJoiner(" AND ", " WHERE ", "");
        for (int i = 0; i < compared.size(); i++) {
            Field field = compared.get(i);
            String equal = field.equalTo(field.quoted, "?");
            where.add(expectsNull[i] ? "(" + equal + " OR " + field.quoted + " IS NULL AND 1 = ?)" : equal);
        }
        if (write.kind() == Write.Kind.DELETE) {
            return "DELETE FROM " + table + where;
        }
        StringJoiner set =
                new StringJoiner(", ").setEmptyValue(compared.get(0).quoted + " = " + compared.get(0).quoted);
        assigned.forEach(field -> set.add(field.quoted + " = ?"));
        return "UPDATE " + table + " SET " + set + where;
    }

    int run(Connection connection) throws SQLException {
        List<@Nullable Object[]> values = Insert.stored(assigned, write);
        try (PreparedStatement statement = connection.prepareStatement(text())) {
            return new Batch(store, connection, statement, values.size(), row -> {
                        Insert.bind(assigned, statement, 0, values.get(row));
                        bindExpected(statement, write.rows().get(row).expected());
                    })
                    .count();
        }
    }

    private void bindExpected(PreparedStatement statement, @Nullable Object[] expected) throws SQLException {
        int at = assigned.size();
        for (int i = 0; i < expected.length; i++) {
            Field field = compared.get(i);
            Object value = expected[i];
            // What the column cannot hold is bound as null, which equals nothing.
            Object stored = value == null ? null : field.storable(value);
            for (int use = 0; use < field.operands(); use++) {
                field.bind(statement, ++at, stored);
            }
            if (expectsNull[i]) {
                statement.setInt(++at, value == null ? 1 : 0);
            }
        }
    }
}
