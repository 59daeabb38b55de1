package dev.eof.access;

import dev.eof.access.rows.ObservedChannel;
import dev.eof.api.GlobalID;
import dev.eof.api.StoreException;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.spi.ObjectChange;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A transaction that reaches the store only when it first needs to. One thread uses it at a time. */
final class Transaction {
    /** The rows that were locked in it. */
    final Set<GlobalID> locked = new HashSet<>();

    private final Store store;
    private final ObservedChannel channel;
    private final List<ObjectChange> saved = new ArrayList<>();
    private @Nullable Snapshots privateSnapshots;
    private boolean begun;
    private boolean failed;
    private boolean ended;

    Transaction(Store store) {
        this.store = store;
        this.channel = store.openChannel();
    }

    /** The channel, whether or not the store has heard of the transaction. */
    ObservedChannel channel() {
        requireUsable();
        return channel;
    }

    boolean hasResults() {
        return channel.hasResults();
    }

    void requireUsable() {
        if (ended || failed) {
            throw new StoreException("The transaction on " + store.environment.name()
                    + (ended ? " has ended." : " has failed. Roll it back."));
        }
    }

    /** The channel, inside the transaction. */
    ObservedChannel begun() {
        ObservedChannel open = channel();
        if (!begun) {
            store.awaitTurn();
            try {
                open.begin();
                begun = true;
            } finally {
                if (!begun) {
                    store.endTurn();
                }
            }
        }
        return open;
    }

    /** The channel, for work that may write. From now on, what is read here is kept from other contexts. */
    ObservedChannel begunForWriting() {
        if (privateSnapshots == null) {
            privateSnapshots = new Snapshots(store.environment.modelGroup());
        }
        return begun();
    }

    Snapshots snapshots() {
        return privateSnapshots == null ? store.environment.snapshots() : privateSnapshots;
    }

    /** Whether starting over would lose nothing. */
    boolean isEmpty() {
        return locked.isEmpty() && privateSnapshots == null;
    }

    /** Goes back to before the store heard of the transaction. */
    void restart() {
        if (begun) {
            begun = false;
            try {
                channel.rollback();
            } finally {
                store.endTurn();
            }
        }
    }

    /** Notes changes that others are to hear of when the application commits. */
    void joined(List<ObjectChange> changes) {
        saved.addAll(changes);
    }

    /** Undoes everything now. The application has still to end the transaction. */
    void fail() {
        failed = true;
        locked.clear();
        restart();
    }

    void commit() {
        try {
            ObservedChannel open = channel();
            if (begun) {
                long committing = System.nanoTime();
                open.dropUntaken();
                open.commit();
                announce(committing);
            }
        } finally {
            end();
        }
    }

    /** Rolls back whatever is not committed. */
    void end() {
        if (ended) {
            return;
        }
        ended = true;
        try (channel) {
            restart();
        } finally {
            if (privateSnapshots != null) {
                privateSnapshots.invalidateAll(entity -> true);
                store.environment.snapshots().membershipLog().everythingChanged();
            }
        }
    }

    private void announce(long committing) {
        saved.forEach(change -> store.environment.snapshots().saved(change, committing));
        store.environment.snapshots().post(saved);
    }
}
