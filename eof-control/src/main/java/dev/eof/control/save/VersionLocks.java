package dev.eof.control.save;

import static java.util.Objects.requireNonNull;

import dev.eof.api.exchange.SaveEffects;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import dev.eof.control.journal.Participant;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.OpenStore;
import dev.eof.control.store.Stores;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Locks the rows whose versions one attempt to save expects, so that none changes between the check and the commit. A
 * store that has only such rows gets a transaction that stays out of the commit, and so needs no journal.
 */
final class VersionLocks {
    private final ExpectedVersions versions;
    private final Stores stores;
    private final ObjectContext context;

    /** The stores that the save does not write to. */
    private final Map<OpenStore, Participant> onlookers = new LinkedHashMap<>(2);

    VersionLocks(ExpectedVersions versions, Stores stores, ObjectContext context) {
        this.versions = versions;
        this.stores = stores;
        this.context = context;
    }

    /** The stores that a save writes to or locks in, in the order in which all saves begin them. */
    static List<OpenStore> storesToBegin(List<OpenStore> written, ExpectedVersions versions, Stores stores) {
        if (versions.isEmpty()) {
            return written;
        }
        return Stream.concat(
                        written.stream(),
                        versions.entities().stream()
                                .filter(entity -> !entity.isReadOnly())
                                .map(entity -> stores.of(entity.model())))
                .distinct()
                .sorted(Comparator.comparing(OpenStore::name))
                .toList();
    }

    /** Begins every store's part, and puts those that will write into the map. */
    void begin(List<OpenStore> written, Map<OpenStore, Participant> writers, DeferredCommit deferred) {
        for (OpenStore store : storesToBegin(written, versions, stores)) {
            boolean writes = written.contains(store);
            (writes ? writers : onlookers).put(store, deferred.begin(store, writes));
        }
    }

    /** Locks the rows, and throws unless they have the expected versions. */
    void check(Map<OpenStore, Participant> writers) {
        if (!versions.isEmpty()) {
            versions.check((entity, query) -> read(entity, query, writers));
        }
    }

    private Cursor<@Nullable Object[]> read(Entity entity, Query query, Map<OpenStore, Participant> writers) {
        OpenStore store = stores.of(entity.model());
        Participant participant = writers.getOrDefault(store, onlookers.get(store));
        if (entity.isReadOnly()) {
            // A view may not be lockable.
            return participant == null ? store.store().select(query, context) : participant.selectOwn(query);
        }
        return SaveEffects.of(requireNonNull(participant).transaction)
                .selectLocking(query)
                .orElseGet(() -> participant.selectBeneathBulkChanges(query));
    }

    /** Ends the locks after the commit. The onlookers commit too, since the context's queries may have called a function that writes. */
    void releaseAfterCommit() {
        for (Participant onlooker : onlookers.values()) {
            Cleanup.afterSave(onlooker.transaction::commit);
            Cleanup.afterSave(onlooker.transaction::rollback);
        }
    }

    /** Ends the locks after a failure. */
    void release() {
        Cleanup.all(onlookers.values(), onlooker -> onlooker.transaction.rollback());
    }
}
