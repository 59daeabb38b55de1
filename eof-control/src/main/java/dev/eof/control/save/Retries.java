package dev.eof.control.save;

import dev.eof.api.ConflictException;
import dev.eof.api.GlobalID;
import dev.eof.api.exchange.Outages;
import dev.eof.api.internal.Backoff;
import dev.eof.api.internal.Turns;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Paces the attempts of one transaction, or of one save outside any. Transactions of one coordinator that conflict over
 * a row repeat their work one at a time, so a crowd costs each about two attempts. Any other rival is met with pauses
 * that grow. It belongs to one thread.
 */
public final class Retries implements AutoCloseable {
    /** How long to queue behind a transaction that does not end. Its work may be waiting for this very thread. */
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    private final Turns<GlobalID> hotRows;
    private final Backoff backoff = new Backoff();
    private Turns<GlobalID>.@Nullable Turn turn;

    public Retries(Turns<GlobalID> hotRows) {
        this.hotRows = hotRows;
    }

    /** Waits until the work should run again after a conflict. False, with the flag set, if the thread is interrupted. */
    public boolean afterConflict(ConflictException conflict) {
        GlobalID row = conflict.conflicts().get(0).object().globalID();
        if (turn == null || !turn.key().equals(row)) {
            close();
            turn = hotRows.await(row, PATIENCE);
            if (turn != null) {
                return !Thread.currentThread().isInterrupted();
            }
        }
        return pause();
    }

    /** Waits after the store has ended an attempt for the sake of another. False if the thread is interrupted. */
    public boolean pause() {
        return backoff.pause();
    }

    /** Hears of the failure that ends the attempts. If those who queue would meet it too, they do so together. */
    public void failed(RuntimeException failure) {
        if (turn != null && Outages.concernsAll(failure)) {
            turn.dismissLine();
        }
    }

    @Override
    public void close() {
        if (turn != null) {
            turn.close();
            turn = null;
        }
    }
}
