package dev.eof.adaptor.jdbc.connection;

import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A session that one thread holds for long, and lends to its own requests one at a time. Thread-safe. */
final class SharedSession {
    private final Thread owner = Thread.currentThread();
    private final SqlSession held;
    private final BooleanSupplier isIdle;
    private final AtomicBoolean lent = new AtomicBoolean();

    SharedSession(SqlSession held, BooleanSupplier isIdle) {
        this.held = held;
        this.isIdle = isIdle;
    }

    /** Returns null if the session is another thread's, or is in use. */
    @Nullable
    SqlSession tryLend() {
        if (!Thread.currentThread().equals(owner) || !isIdle.getAsBoolean() || !lent.compareAndSet(false, true)) {
            return null;
        }
        return held.guest(new SqlSession.Place() {
            private final AtomicBoolean returned = new AtomicBoolean();

            @Override
            public void claim() {}

            @Override
            public void giveUp() {
                if (returned.compareAndSet(false, true)) {
                    lent.set(false);
                }
            }
        });
    }
}
