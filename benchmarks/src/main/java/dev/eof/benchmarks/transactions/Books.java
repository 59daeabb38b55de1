package dev.eof.benchmarks.transactions;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** The URLs of one teller's accounts and payments, which are equal if they share a store. */
record Books(String accounts, String payments) {
    boolean areOneStore() {
        return accounts.equals(payments);
    }

    /** Makes the tables and the accounts. */
    Books create() throws SQLException {
        try (Connection connection = DriverManager.getConnection(accounts);
                Statement statement = connection.createStatement();
                Ledger ledger = Ledger.open(payments)) {
            ledger.create();
            statement.execute(SqlLedger.JOURNAL);
            statement.execute(
                    "CREATE TABLE account (id BIGINT PRIMARY KEY, owner VARCHAR(40) NOT NULL, balance BIGINT NOT NULL)");
            statement.execute("INSERT INTO account SELECT n, 'Owner ' || n, 0 FROM generate_series(1, "
                    + Payment.ACCOUNTS + ") n");
            if (areOneStore()) {
                statement.execute("ALTER TABLE payment ADD FOREIGN KEY (account_id) REFERENCES account (id)");
            }
            statement.execute("VACUUM ANALYZE account");
        }
        return this;
    }

    /**
     * Each save reads the journals, in which PostgreSQL keeps a trace of every earlier entry until a vacuum. Left to the
     * server's own schedule, that would weigh most on the fastest teller.
     */
    void vacuumJournal() throws SQLException {
        if (areOneStore()) {
            return;
        }
        try (Connection connection = DriverManager.getConnection(accounts);
                Statement statement = connection.createStatement();
                ResultSet names = statement.executeQuery(
                        "SELECT string_agg(relid::regclass::text, ', ') FROM pg_stat_user_tables WHERE relname ILIKE '%journal'")) {
            names.next();
            statement.execute("VACUUM " + names.getString(1));
        }
    }

    /** Throws unless the stores hold exactly the first so many payments, and every account has the sum of its own. */
    void check(long count) throws SQLException {
        List<Payment> expected =
                LongStream.rangeClosed(1, count).mapToObj(Payment::number).toList();
        long[] unexplained = new long[1 + Payment.ACCOUNTS];
        expected.forEach(payment -> unexplained[(int) payment.accountId()] += payment.amount());
        try (Connection connection = DriverManager.getConnection(accounts);
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery("SELECT id, balance FROM account");
                Ledger ledger = Ledger.open(payments)) {
            while (rows.next()) {
                unexplained[rows.getInt(1)] -= rows.getLong(2);
            }
            if (!ledger.payments().equals(expected)
                    || Arrays.stream(unexplained).anyMatch(rest -> rest != 0)) {
                throw new IllegalStateException("The stores do not hold the " + count + " payments that were taken.");
            }
        }
    }
}
