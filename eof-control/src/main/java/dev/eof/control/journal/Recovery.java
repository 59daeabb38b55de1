package dev.eof.control.journal;

import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.LockException;
import dev.eof.api.RecoveryReport;
import dev.eof.api.StoreException;
import dev.eof.api.UnfinishedSave;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.exchange.SaveEffects;
import dev.eof.api.internal.Backoff;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.StoreTransaction;
import dev.eof.control.journal.JournalTables.Entry;
import dev.eof.control.store.OpenStore;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Rolls interrupted saves forward, exactly once, however many saves and recoveries run beside it. */
final class Recovery {
    /** Trying again will not help until someone changes the store. */
    static final class CannotApply extends StoreException {
        private static final long serialVersionUID = 1;

        CannotApply(String message, @Nullable Throwable cause) {
            super(message, cause);
        }
    }

    private final Journal journal;
    private final JournalTables tables;
    private final Stores stores;
    private final List<UnfinishedSave> unfinished = new ArrayList<>();
    private int finished;

    /** The stores that are still owed writes because one failed, so that another run may get further. */
    final Set<OpenStore> delayed = new HashSet<>();

    Recovery(Journal journal) {
        this.journal = journal;
        this.tables = journal.tables();
        this.stores = journal.stores;
    }

    /** Repeats work that fails for reasons which may pass, for as long as the store's lock timeout. */
    static boolean persistently(OpenStore store, BooleanSupplier work) {
        Backoff backoff = new Backoff();
        while (true) {
            try {
                return work.getAsBoolean();
            } catch (StoreException e) {
                if (e instanceof CannotApply
                        || !backoff.pauseWithin(store.settings().lockTimeout())) {
                    throw e;
                }
            }
        }
    }

    RecoveryReport run(List<OpenStore> withJournals) {
        withJournals.stream()
                .flatMap(store -> tables.entries(store).stream())
                .filter(entry -> !journal.live.contains(entry.id()))
                .sorted(Comparator.comparing(Entry::created))
                .toList()
                .forEach(this::finish);
        withJournals.forEach(store -> dropSpentMarkers(store, withJournals));
        return new RecoveryReport(finished, List.copyOf(unfinished));
    }

    private void finish(Entry entry) {
        Map<OpenStore, List<List<ObjectChange>>> owed;
        try {
            owed = owedBy(entry, stores);
        } catch (IllegalArgumentException | EnterpriseObjectsException e) {
            journal.stuck.add(entry.id());
            keep(
                    entry,
                    "its entry in " + entry.store() + " cannot be read with these models: " + e.getMessage(),
                    List.of());
            return;
        }
        // Nothing may follow from an entry that a failover could still take back.
        ObjectChange firstPart = tables.insertionOf(entry).get(0);
        if (!persistently(entry.store(), () -> JournalTables.confirmPresent(entry.store(), firstPart))) {
            return;
        }
        List<String> reasons = new ArrayList<>();
        List<ObjectChange> left = new ArrayList<>();
        owed.forEach((store, batches) -> {
            try {
                if (persistently(store, () -> apply(entry, store, batches))) {
                    stores.snapshots.invalidateAll(entity ->
                            batches.stream().anyMatch(batch -> batch.get(0).entity() == entity));
                }
            } catch (EnterpriseObjectsException e) {
                if (e instanceof CannotApply) {
                    journal.stuck.add(entry.id());
                } else {
                    delayed.add(store);
                }
                reasons.add(e.getMessage());
                batches.forEach(left::addAll);
            }
        });
        if (reasons.isEmpty()) {
            journal.stuck.remove(entry.id());
            if (persistently(entry.store(), () -> tables.delete(entry.store(), tables.journal, entry.id()))) {
                finished++;
            }
        } else {
            keep(entry, String.join(" ", reasons), left);
        }
    }

    /** The batches of an entry, by store. Throws as {@link JournalFormat#read} does. */
    static Map<OpenStore, List<List<ObjectChange>>> owedBy(Entry entry, Stores stores) {
        if (entry.format() != JournalFormat.VERSION) {
            throw new IllegalArgumentException("it has format " + entry.format() + ", which needs a newer EOF");
        }
        Map<OpenStore, List<List<ObjectChange>>> owed = new LinkedHashMap<>();
        for (List<ObjectChange> batch : JournalFormat.read(entry.changes(), stores.models)) {
            owed.computeIfAbsent(stores.of(batch.get(0).entity().model()), unused -> new ArrayList<>())
                    .add(batch);
        }
        return owed;
    }

    /** Applies one store's share unless it has been applied, and tells whether it did. */
    boolean apply(Entry entry, OpenStore store, List<List<ObjectChange>> batches) {
        StoreTransaction transaction = store.store().beginSave(null);
        try {
            List<ObjectChange> marker = tables.markerFor(entry.id(), entry.store());
            try {
                transaction.write(marker);
            } catch (ConstraintException alreadyMarked) {
                transaction.rollback();
                if (JournalTables.confirmPresent(store, marker.get(0))) {
                    return false;
                }
                throw LockException.aborted("The marker of the save " + entry.id() + " came and went.", null);
            }
            // Markers are removed only after their entry, so a missing entry means that the save was finished.
            if (tables.keys(entry.store(), tables.journal, entry.id()).isEmpty()) {
                return false;
            }
            if (!SaveEffects.of(transaction)
                    .verify(batches.stream().flatMap(List::stream).toList())) {
                throw new CannotApply("A row in " + store + " has changed since.", null);
            }
            for (List<ObjectChange> batch : batches) {
                if (!batch.isEmpty() && !transaction.write(batch)) {
                    throw new CannotApply(
                            "A row of " + batch.get(0).entity() + " in " + store + " has changed since.", null);
                }
            }
            transaction.commit();
            return true;
        } catch (ConstraintException | UnsupportedByStoreException e) {
            throw new CannotApply(store + " refuses it: " + e.getMessage(), e);
        } finally {
            transaction.rollback();
        }
    }

    private void dropSpentMarkers(OpenStore store, List<OpenStore> reachable) {
        tables.markers(store).forEach((id, model) -> {
            boolean spent = !id.equals(JournalTables.SHARED)
                    && !journal.live.contains(id)
                    && reachable.stream()
                            .filter(other -> other.models().stream()
                                    .anyMatch(each -> each.name().equals(model)))
                            .anyMatch(other ->
                                    tables.keys(other, tables.journal, id).isEmpty()
                                            && persistently(other, () -> tables.confirmAbsent(other, id)));
            if (spent) {
                persistently(store, () -> tables.delete(store, tables.marker, id));
            }
        });
    }

    private void keep(Entry entry, String reason, List<ObjectChange> changes) {
        if (tables.keys(entry.store(), tables.journal, entry.id()).isEmpty()) {
            return;
        }
        unfinished.add(new UnfinishedSave(
                entry.id(),
                entry.created(),
                reason,
                changes.stream()
                        .map(change -> new UnfinishedSave.OwedWrite(
                                change.entity().globalIDForSnapshot(change.values()),
                                change.kind() == ObjectChange.Kind.INSERT
                                        ? null
                                        : change.entity().rowForSnapshot(change.base()),
                                change.kind() == ObjectChange.Kind.DELETE
                                        ? null
                                        : change.entity().rowForSnapshot(change.values())))
                        .toList()));
    }
}
