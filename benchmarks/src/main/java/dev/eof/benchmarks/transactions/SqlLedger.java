package dev.eof.benchmarks.transactions;

import com.zaxxer.hikari.HikariDataSource;
import dev.eof.benchmarks.contenders.Pools;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** Payments in PostgreSQL. Their key has MongoDB's name, so that one model serves both. */
final class SqlLedger implements Ledger {
    static final String JOURNAL =
            "CREATE TABLE IF NOT EXISTS journal (id VARCHAR(36) PRIMARY KEY, created TIMESTAMPTZ, changes TEXT)";

    private final HikariDataSource pool;

    SqlLedger(String url) {
        this.pool = Pools.of(url);
    }

    @Override
    public void create() throws SQLException {
        try (Connection connection = pool.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute(
                    "CREATE TABLE payment (_id BIGINT PRIMARY KEY, account_id BIGINT NOT NULL, amount BIGINT NOT NULL)");
            statement.execute("CREATE INDEX ON payment (account_id)");
            statement.execute("CREATE TABLE marker (id VARCHAR(36) PRIMARY KEY)");
            statement.execute(JOURNAL);
        }
    }

    @Override
    public void insert(Payment payment) throws SQLException {
        try (Connection connection = pool.getConnection()) {
            Statements.insert(connection, payment);
        }
    }

    @Override
    public Follower begin() throws SQLException {
        Connection connection = pool.getConnection();
        connection.setAutoCommit(false);
        return new Follower() {
            @Override
            public void insert(Payment payment) throws SQLException {
                Statements.insert(connection, payment);
            }

            @Override
            public List<String> owed() throws SQLException {
                return Statements.owed(connection);
            }

            @Override
            public void mark(String save) throws SQLException {
                Statements.write(connection, "INSERT INTO marker VALUES (?)", save);
                Statements.write(connection, "SET CONSTRAINTS ALL IMMEDIATE");
            }

            @Override
            public void commit() throws SQLException {
                connection.commit();
            }

            @Override
            public void close() throws SQLException {
                connection.close();
            }
        };
    }

    @Override
    public void unmark(String save) throws SQLException {
        try (Connection connection = pool.getConnection()) {
            Statements.write(connection, "DELETE FROM marker WHERE id = ?", save);
        }
    }

    @Override
    public List<Payment> payments() throws SQLException {
        try (Connection connection = pool.getConnection();
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery("SELECT _id, account_id, amount FROM payment ORDER BY _id")) {
            List<Payment> payments = new ArrayList<>();
            while (rows.next()) {
                payments.add(new Payment(rows.getLong(1), rows.getLong(2), rows.getLong(3)));
            }
            return payments;
        }
    }

    @Override
    public void close() {
        pool.close();
    }
}
