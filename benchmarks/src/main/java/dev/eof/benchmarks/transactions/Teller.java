package dev.eof.benchmarks.transactions;

import java.sql.SQLException;

/** One way to take payments. Thread-safe. */
interface Teller extends AutoCloseable {
    /** Finds the account, adds to its balance, inserts the payment and saves. It starts over after a conflict. */
    void take(Payment payment) throws SQLException;

    @Override
    void close();
}
