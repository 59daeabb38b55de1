package dev.eof.benchmarks.transactions;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** The SQL of the hand-written tellers. */
final class Statements {
    record Account(long id, String owner, long balance) {}

    private Statements() {}

    static Account find(Connection connection, long id) throws SQLException {
        try (PreparedStatement select =
                connection.prepareStatement("SELECT id, owner, balance FROM account WHERE id = ?")) {
            select.setLong(1, id);
            try (ResultSet row = select.executeQuery()) {
                row.next();
                return new Account(row.getLong(1), row.getString(2), row.getLong(3));
            }
        }
    }

    /** False if someone else has changed the balance since it was read. */
    static boolean credit(Connection connection, Account account, Payment payment) throws SQLException {
        String sql = "UPDATE account SET balance = ? WHERE id = ? AND balance = ?";
        return write(connection, sql, account.balance + payment.amount(), account.id, account.balance) == 1;
    }

    static void insert(Connection connection, Payment payment) throws SQLException {
        write(connection, "INSERT INTO payment VALUES (?, ?, ?)", payment.id(), payment.accountId(), payment.amount());
    }

    /** What the journal's entries owe. */
    static List<String> owed(Connection connection) throws SQLException {
        try (PreparedStatement select = connection.prepareStatement("SELECT changes FROM journal");
                ResultSet rows = select.executeQuery()) {
            List<String> changes = new ArrayList<>();
            while (rows.next()) {
                changes.add(rows.getString(1));
            }
            return changes;
        }
    }

    static int write(Connection connection, String sql, Object... values) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            for (int i = 0; i < values.length; i++) {
                statement.setObject(i + 1, values[i]);
            }
            return statement.executeUpdate();
        }
    }
}
