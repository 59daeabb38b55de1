package dev.eof.control.save;

import dev.eof.api.exchange.SavePolicy.Commands;
import dev.eof.api.spi.StoreTransaction;
import dev.eof.control.objects.Scope;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.OpenStore;
import dev.eof.control.store.Stores;
import java.util.List;
import java.util.stream.Stream;

/** The store transactions in which the work of a {@code coordinator.transaction} has run commands, or a context bulk changes. */
final class CommandTransactions {
    private final Stores stores;
    private final Scope scope;
    private final BulkTransaction bulk;

    /** They take part in the save even if it has no object for them. */
    private List<OpenStore> writers;

    CommandTransactions(Stores stores, Scope scope, BulkTransaction bulk) {
        this.stores = stores;
        this.scope = scope;
        this.bulk = bulk;
        this.writers = findWriters();
    }

    private List<OpenStore> findWriters() {
        List<OpenStore> withCommands = with(Commands.WRITES);
        return bulk.hasChanges()
                ? Stream.concat(withCommands.stream(), bulk.writers().stream()).toList()
                : withCommands;
    }

    private List<OpenStore> with(Commands kind) {
        return scope.stable && scope.parent == null ? stores.withCommands(scope.context, kind) : List.of();
    }

    /** Takes in the commands that the save's hooks have run. */
    void lookAgain() {
        bulk.requireIntact();
        writers = findWriters();
    }

    List<OpenStore> writers() {
        return writers;
    }

    boolean anyWrites() {
        return !writers.isEmpty();
    }

    /**
     * Commits the stores that were only queried, in case a query called a function that writes. They stay out of the
     * save itself, which would need a journal in what may be a read-only database.
     *
     * @param afterSave whether something has been committed already, so that a failure must not be thrown
     */
    void commitQueries(boolean afterSave) {
        boolean committed = afterSave;
        for (OpenStore store : with(Commands.QUERIES)) {
            if (committed) {
                Cleanup.afterSave(() -> commit(store));
            } else {
                commit(store);
            }
            committed = true;
        }
    }

    private void commit(OpenStore store) {
        StoreTransaction transaction = store.store().beginSave(scope.context);
        try {
            transaction.commit();
        } finally {
            transaction.rollback();
        }
    }
}
