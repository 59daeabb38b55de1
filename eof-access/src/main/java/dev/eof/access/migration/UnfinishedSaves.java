package dev.eof.access.migration;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.store.OpenAdaptor;
import dev.eof.api.StoreException;
import dev.eof.api.internal.Backoff;
import dev.eof.api.internal.SystemTables;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Query;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;

/** Keeps a migration away from rows that the save journal still has to write, in the shape of the earlier model. */
final class UnfinishedSaves {
    /** A save that is merely under way ends within this time. */
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private UnfinishedSaves() {}

    static void requireNone(OpenAdaptor store) {
        Entity journal = ModelGroup.parse(SystemTables.MODEL).entity(SystemTables.JOURNAL);
        if (!store.hasTransactions || !store.systemTables.exists(journal)) {
            return;
        }
        Set<String> waiting = idsIn(store, journal);
        Backoff backoff = new Backoff();
        while (!waiting.isEmpty() && backoff.pauseWithin(PATIENCE)) {
            waiting.retainAll(idsIn(store, journal));
        }
        if (!waiting.isEmpty()) {
            throw new StoreException("Nothing was migrated, because " + store.environment.name()
                    + " records saves to several stores that are not finished: " + waiting.size()
                    + ". Run eof recover with the models that they were saved with, and then migrate.");
        }
    }

    private static Set<String> idsIn(OpenAdaptor store, Entity journal) {
        Query ids = Query.of(journal.table(), journal.primaryKey().subList(0, 1), Condition.always());
        try (AdaptorChannel channel = store.openChannel()) {
            return new HashSet<>(store.reader
                    .select(channel, ids)
                    .map(row -> String.valueOf(row[0]))
                    .toList());
        }
    }
}
