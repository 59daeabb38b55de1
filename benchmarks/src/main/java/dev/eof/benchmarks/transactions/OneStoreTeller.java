package dev.eof.benchmarks.transactions;

import com.zaxxer.hikari.HikariDataSource;
import dev.eof.benchmarks.contenders.Pools;
import java.sql.Connection;
import java.sql.SQLException;

/** Hand-written JDBC, with one transaction and an optimistic check of the balance. */
final class OneStoreTeller implements Teller {
    private final HikariDataSource pool;

    OneStoreTeller(Books books) {
        this.pool = Pools.of(books.accounts());
    }

    @Override
    public void take(Payment payment) throws SQLException {
        try (Connection connection = pool.getConnection()) {
            connection.setAutoCommit(false);
            while (!Statements.credit(connection, Statements.find(connection, payment.accountId()), payment)) {
                connection.rollback();
            }
            Statements.insert(connection, payment);
            connection.commit();
        }
    }

    @Override
    public void close() {
        pool.close();
    }
}
