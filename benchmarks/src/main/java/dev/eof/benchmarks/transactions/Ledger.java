package dev.eof.benchmarks.transactions;

import java.sql.SQLException;
import java.util.List;

/** The second store, which holds the payments, as hand-written code uses it. Thread-safe. */
interface Ledger extends AutoCloseable {
    static Ledger open(String url) {
        return url.startsWith("jdbc:") ? new SqlLedger(url) : new MongoLedger(url);
    }

    /** An open transaction in a journalled save. */
    interface Follower extends AutoCloseable {
        void insert(Payment payment) throws SQLException;

        /** What the entries of this store's journal owe, as last committed. */
        List<String> owed() throws SQLException;

        /** Adds the marker, and checks whatever could otherwise make the commit fail. */
        void mark(String save) throws SQLException;

        void commit() throws SQLException;

        @Override
        void close() throws SQLException;
    }

    /** Makes the tables for payments, journal entries and markers. */
    void create() throws SQLException;

    /** Inserts and commits in one request. */
    void insert(Payment payment) throws SQLException;

    Follower begin() throws SQLException;

    void unmark(String save) throws SQLException;

    /** Every payment, in the order of the keys. */
    List<Payment> payments() throws SQLException;

    @Override
    void close();
}
