package dev.eof.benchmarks.transactions;

import com.zaxxer.hikari.HikariDataSource;
import dev.eof.benchmarks.contenders.Pools;
import java.sql.Connection;
import java.sql.SQLException;

/** Two writes that each commit themselves. This is not atomic: a failure between them loses the payment's row. */
final class PlainCommitsTeller implements Teller {
    private final HikariDataSource pool;
    private final Ledger ledger;

    PlainCommitsTeller(Books books) {
        this.pool = Pools.of(books.accounts());
        this.ledger = Ledger.open(books.payments());
    }

    @Override
    public void take(Payment payment) throws SQLException {
        try (Connection connection = pool.getConnection()) {
            boolean credited = false;
            while (!credited) {
                credited = Statements.credit(connection, Statements.find(connection, payment.accountId()), payment);
            }
        }
        ledger.insert(payment);
    }

    @Override
    public void close() {
        ledger.close();
        pool.close();
    }
}
