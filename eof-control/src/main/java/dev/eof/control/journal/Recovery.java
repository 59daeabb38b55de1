package dev.eof.control.journal;

import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.LockException;
import dev.eof.api.RecoveryReport;
import dev.eof.api.StoreException;
import dev.eof.api.UnfinishedSave;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.exchange.SaveEffects;
import dev.eof.api.exchange.ShownRows;
import dev.eof.api.internal.Backoff;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.StoreTransaction;
import dev.eof.control.journal.JournalTables.Entry;
import dev.eof.control.store.OpenStore;
import dev.eof.control.store.Stores;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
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

    private static final Duration WRITERS_GRACE = Duration.ofSeconds(1);

    /** A process that is alive needs no longer to remove an entry or a marker. */
    private static final Duration TIDIERS_GRACE = Duration.ofMillis(250);

    private final Journal journal;
    private final JournalTables tables;
    private final Stores stores;
    private final List<UnfinishedSave> unfinished = new ArrayList<>();
    private int finished;

    private final Set<OpenStore> down;
    private final Runnable onAdvance;

    /** The stores that are still owed writes because they were out of reach. */
    final Set<OpenStore> failed = new HashSet<>();

    Recovery(Journal journal) {
        this(journal, Set.of(), () -> {});
    }

    /** It does not wait for the stores that are known to be down, and reports each step that succeeds. */
    Recovery(Journal journal, Set<OpenStore> down, Runnable onAdvance) {
        this.journal = journal;
        this.tables = journal.tables();
        this.stores = journal.stores;
        this.down = down;
        this.onAdvance = onAdvance;
    }

    /** Repeats work that fails for reasons which may pass, for as long as the store's lock timeout. */
    boolean persistently(OpenStore store, BooleanSupplier work) {
        Backoff backoff = new Backoff();
        while (true) {
            try {
                boolean answer = work.getAsBoolean();
                onAdvance.run();
                return answer;
            } catch (StoreException e) {
                if (e instanceof CannotApply
                        || stores.isClosed()
                        || !backoff.pauseWithin(store.settings().lockTimeout())) {
                    throw e;
                }
            }
        }
    }

    RecoveryReport run(List<OpenStore> withJournals) {
        List<Debts.Share> overdue = journal.debts.overdue();
        List<Entry> entries = withJournals.stream()
                .flatMap(store -> tables.entries(store, journal.live).stream())
                .sorted(Comparator.comparing(Entry::created))
                .toList();
        onAdvance.run();
        entries.forEach(this::finish);
        for (Debts.Share share : overdue) {
            if (withJournals.contains(share.holder())
                    && entries.stream().noneMatch(entry -> entry.id().equals(share.id()))
                    && !journal.live.contains(share.id())
                    && persistently(share.holder(), () -> tables.confirmAbsent(share.holder(), share.id()))) {
                journal.debts.settle(share);
            }
        }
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
        BooleanSupplier isPaid = () -> owed.keySet().stream()
                .allMatch(store -> !down.contains(store)
                        && !tables.keys(store, tables.marker, entry.id()).isEmpty());
        if (!unlessHeld(entry.store(), () -> JournalTables.confirmPresent(entry.store(), firstPart), isPaid)) {
            journal.debts.settleAll(entry.id());
            return;
        }
        List<String> reasons = new ArrayList<>();
        List<ObjectChange> left = new ArrayList<>();
        owed.forEach((store, batches) -> {
            try {
                pay(entry, store, batches);
            } catch (EnterpriseObjectsException e) {
                if (e instanceof CannotApply) {
                    journal.stuck.add(entry.id());
                } else if (!(e instanceof LockException)) {
                    failed.add(store);
                }
                reasons.add(e.getMessage());
                batches.forEach(left::addAll);
            }
        });
        if (reasons.isEmpty()) {
            journal.stuck.remove(entry.id());
            if (drop(entry.store(), tables.journal, entry.id())) {
                finished++;
            }
        } else {
            keep(entry, String.join(" ", reasons), left);
        }
    }

    /** Applies one store's share if it is owed. Until that is done, this coordinator's saves keep off its rows. */
    private void pay(Entry entry, OpenStore store, List<List<ObjectChange>> batches) {
        Debts.Share share = new Debts.Share(entry.id(), entry.store(), store);
        if (!journal.stuck.contains(entry.id())
                && (down.contains(store)
                        || tables.keys(store, tables.marker, entry.id()).isEmpty())) {
            journal.debts.add(share, batches);
            journal.debts.leaveToRecovery(share);
        }
        if (down.contains(store)) {
            throw new StoreException(store + " cannot be reached.");
        }
        try {
            if (applyPastItsWriter(entry, store, batches)) {
                stores.snapshots.invalidateAll(entity ->
                        batches.stream().anyMatch(batch -> batch.get(0).entity() == entity));
            }
        } catch (CannotApply e) {
            journal.debts.settle(share);
            throw e;
        }
        journal.debts.settle(share);
    }

    /** The writer's own transaction may still hold the share. It gets a moment to commit, and is then ended. */
    private boolean applyPastItsWriter(Entry entry, OpenStore store, List<List<ObjectChange>> batches) {
        Duration grace = Collections.min(
                List.of(WRITERS_GRACE, store.settings().lockTimeout().dividedBy(4)));
        long start = System.nanoTime();
        AtomicBoolean aborted = new AtomicBoolean();
        return persistently(store, () -> {
            try {
                return apply(entry, store, batches);
            } catch (LockException e) {
                if (System.nanoTime() - start < grace.toNanos() || aborted.getAndSet(true)) {
                    throw e;
                }
                FollowerTransactions.abort(entry, store);
                return apply(entry, store, batches);
            }
        });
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
                                            && unlessHeld(other, () -> tables.confirmAbsent(other, id), () -> true));
            if (spent) {
                drop(store, tables.marker, id);
            }
        });
    }

    private boolean drop(OpenStore store, Entity table, String id) {
        return unlessHeld(store, () -> tables.delete(store, table, id), () -> true);
    }

    /**
     * Runs work on an entry or a marker, or gives false if that is held and spent. A process that died while it removed
     * one may hold it for a minute, and it does no harm until a later recovery.
     */
    private boolean unlessHeld(OpenStore store, BooleanSupplier work, BooleanSupplier isSpent) {
        Duration grace = Collections.min(
                List.of(TIDIERS_GRACE, store.settings().lockTimeout().dividedBy(4)));
        long start = System.nanoTime();
        return persistently(store, () -> {
            try {
                return work.getAsBoolean();
            } catch (LockException held) {
                if (System.nanoTime() - start < grace.toNanos() || !isSpent.getAsBoolean()) {
                    throw held;
                }
                return false;
            }
        });
    }

    private void keep(Entry entry, String reason, List<ObjectChange> changes) {
        if (tables.keys(entry.store(), tables.journal, entry.id()).isEmpty()) {
            journal.debts.settleAll(entry.id());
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
                                        : ShownRows.of(change.entity(), change.base()),
                                change.kind() == ObjectChange.Kind.DELETE
                                        ? null
                                        : ShownRows.of(change.entity(), change.values())))
                        .toList()));
    }
}
