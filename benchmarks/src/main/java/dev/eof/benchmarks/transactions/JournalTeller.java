package dev.eof.benchmarks.transactions;

import com.zaxxer.hikari.HikariDataSource;
import dev.eof.benchmarks.contenders.Pools;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.UUID;

/**
 * The requests of EOF's journal protocol, written by hand, with the accounts' store as the leader. It leaves what a
 * recovery would need, and has no recovery itself.
 */
final class JournalTeller implements Teller {
    private final HikariDataSource pool;
    private final Ledger ledger;

    JournalTeller(Books books) {
        this.pool = Pools.of(books.accounts());
        this.ledger = Ledger.open(books.payments());
    }

    @Override
    public void take(Payment payment) throws SQLException {
        String save = UUID.randomUUID().toString();
        String changes = payment.toString();
        try (Connection leader = pool.getConnection()) {
            leader.setAutoCommit(false);
            while (!Statements.credit(leader, Statements.find(leader, payment.accountId()), payment)) {
                leader.rollback();
            }
            try (Ledger.Follower follower = ledger.begin()) {
                follower.insert(payment);
                if (Statements.owed(leader).contains(changes) || follower.owed().contains(changes)) {
                    throw new IllegalStateException("An earlier save has yet to write " + payment + ".");
                }
                Statements.write(leader, "INSERT INTO journal VALUES (?, now(), ?)", save, changes);
                follower.mark(save);
                leader.commit();
                follower.commit();
            }
            leader.setAutoCommit(true);
            Statements.write(leader, "DELETE FROM journal WHERE id = ?", save);
        }
        ledger.unmark(save);
    }

    @Override
    public void close() {
        ledger.close();
        pool.close();
    }
}
