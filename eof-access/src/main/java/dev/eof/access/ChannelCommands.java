package dev.eof.access;

import dev.eof.access.store.ObservedChannel;
import dev.eof.access.store.Transaction;
import org.jspecify.annotations.Nullable;

/** Where one database channel's commands run, and where their rows wait. No other channel of a transaction sees them. */
final class ChannelCommands {
    /** The adaptor channel for work outside a transaction. */
    final ObservedChannel own;

    private @Nullable Transaction joined;
    private @Nullable ObservedChannel inTransaction;

    ChannelCommands(ObservedChannel own) {
        this.own = own;
    }

    ObservedChannel channelIn(@Nullable Transaction transaction) {
        if (transaction == null) {
            return own;
        }
        ObservedChannel shared = transaction.begunForWriting();
        ObservedChannel mine = inTransaction;
        if (mine == null || transaction != joined) {
            leaveTransaction();
            mine = shared.newSibling();
            joined = transaction;
            inTransaction = mine;
        }
        return mine;
    }

    /** The adaptor channel on which a command's rows wait, or null. */
    @Nullable
    ObservedChannel withResults() {
        return inTransaction != null && inTransaction.hasResults() ? inTransaction : own.hasResults() ? own : null;
    }

    void dropResults() {
        for (ObservedChannel holder = withResults(); holder != null; holder = withResults()) {
            holder.dropUntaken();
        }
    }

    void leaveTransaction() {
        ObservedChannel leaving = inTransaction;
        joined = null;
        inTransaction = null;
        if (leaving != null) {
            leaving.dropUntaken();
        }
    }
}
