package dev.eof.control.save;

import dev.eof.api.CommittedBulkChange;
import dev.eof.api.PartialSaveException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.exchange.SavePolicy;
import dev.eof.api.exchange.UncommittedSnapshots;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Model;
import dev.eof.control.journal.BulkShare;
import dev.eof.control.journal.Journal;
import dev.eof.control.loading.FetchedObjects;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.OpenStore;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The bulk changes that a context has made since its last save, and the store transactions that hold them. Once one of
 * those has ended by anything but a save or a revert, the changes are <i>lost</i>, and nothing can be saved.
 *
 * <p>In a managed transaction the same shares keep its interim saves. If those are lost it is <i>doomed</i>, which no
 * revert mends.
 */
public final class BulkTransaction {
    private final FetchedObjects.Intake intake;
    private final Stores stores;
    private final Journal journal;
    private final int mostRows;
    private final Map<OpenStore, BulkShare> shares = new LinkedHashMap<>(2);
    private final List<CommittedBulkChange> changes = new ArrayList<>(0);
    private final Set<Entity> reached = new HashSet<>(2);
    private boolean lost;
    private boolean doomed;
    private boolean running;

    /** Whether the running bulk change has used a share that a revert would keep. */
    private boolean usedKept;

    private @Nullable Model preferredLeader;

    /** It may keep so many rows in memory for the journal. */
    public BulkTransaction(FetchedObjects.Intake intake, Stores stores, Journal journal, int mostRows) {
        this.intake = intake;
        this.stores = stores;
        this.journal = journal;
        this.mostRows = mostRows;
    }

    /** Whether a save would commit rows, or be refused because it cannot. */
    public boolean hasChanges() {
        return lost || (!shares.isEmpty() && shares.values().stream().anyMatch(BulkShare::isWritten));
    }

    /** The same, but for what interim saves have taken in. */
    public boolean hasUnsavedChanges() {
        return lost || !unsavedWriters().isEmpty();
    }

    /** Whether any share holds an interim save or the application's own statements. */
    public boolean hasKept() {
        return shares.values().stream().anyMatch(BulkShare::isKept);
    }

    /** Whether a save would be refused, because a store's transaction has ended without it. */
    public boolean isLost() {
        return lost || shares.values().stream().anyMatch(share -> holdsWork(share) && !share.hold.isOpen());
    }

    private static boolean holdsWork(BulkShare share) {
        return share.isWritten() || share.isKept();
    }

    /** Has the other stores leave the lead to that of a model, for as long as they can. */
    public void reserveLeadFor(@Nullable Model model) {
        preferredLeader = model;
    }

    /** Makes a store lead the save, because the application writes in its transaction. Gives what is read there. */
    public UncommittedSnapshots lead(OpenStore store) {
        requireNotLost();
        BulkShare share = shareForSaves(store);
        if (!share.leadForApplication(intake.scope().context)) {
            throw new UnsupportedByStoreException("This transaction has commands or long bulk changes in another store,"
                    + " which must therefore lead its commit, so your own statements in " + store + " could not commit"
                    + " with them. Run one of those statements first, or use a transaction for each store.");
        }
        return share.hold.snapshots();
    }

    /** Runs one bulk change, during which the program's code may neither start another nor save. */
    public long exclusively(LongSupplier change) {
        intake.scope().requireWritable();
        requireIntact();
        running = true;
        usedKept = false;
        try {
            return change.getAsLong();
        } finally {
            running = false;
        }
    }

    /** Throws if bulk changes have been lost. */
    void requireIntact() {
        requireNotRunning();
        requireNotLost();
    }

    private void requireNotLost() {
        if (!shares.isEmpty()) {
            shares.values().removeIf(share -> !holdsWork(share) && !share.hold.isOpen());
            if (!shares.values().stream().allMatch(share -> share.hold.isOpen())) {
                lose();
            }
        }
        if (doomed) {
            throw new IllegalStateException(
                    "An earlier failure has rolled this transaction back, so it can write no more. Begin a new one.");
        }
        if (lost) {
            throw new IllegalStateException("The transaction that held this context's bulk changes ended without its"
                    + " save, so a save now could lack them. Call revert, and make the changes again.");
        }
    }

    public void requireNotRunning() {
        if (running) {
            throw new IllegalStateException(
                    "Cannot save, revert or make a bulk change while upsertAll reads its rows.");
        }
    }

    /** The share of an entity's store, whose transaction begins now if need be. */
    public BulkShare shareOf(Entity entity) {
        OpenStore store = stores.of(entity.model());
        BulkShare share = shares.get(store);
        if (share == null) {
            if (!stores.storeOf(entity).hasTransactions()) {
                throw cannotTakeBack(entity);
            }
            journal.beforeBulkChanges(store);
            boolean yields = preferredLeader != null && !store.models().contains(preferredLeader);
            share = new BulkShare(
                    store,
                    store.beginBulk(intake.scope().context, entity, mostRows),
                    shares.values(),
                    mostRows,
                    yields);
            shares.put(store, share);
        }
        usedKept |= share.isKept();
        return share;
    }

    /** The share in which a managed transaction keeps a store's writes. */
    BulkShare shareForSaves(OpenStore store) {
        if (!store.store().hasTransactions()) {
            throw new UnsupportedByStoreException("The store " + store + " has no transactions, so a save cannot be"
                    + " part of one. Leave the save to the commit, or use a store with transactions.");
        }
        return shareOf(store.models().stream()
                .flatMap(model -> model.storedEntities().stream())
                .flatMap(entity -> entity.concreteEntities().stream())
                .findFirst()
                .orElseThrow());
    }

    public static UnsupportedByStoreException cannotTakeBack(Entity entity) {
        return new UnsupportedByStoreException("The store of " + entity + " has no transaction for it, so a bulk change"
                + " could not be taken back. Change its objects instead, or use a store with transactions.");
    }

    @Nullable
    BulkShare shareIn(OpenStore store) {
        return shares.get(store);
    }

    /** The stores that take part in the save even if it has no object for them. */
    List<OpenStore> writers() {
        return storesOf(BulkShare::isWritten);
    }

    List<OpenStore> unsavedWriters() {
        return storesOf(BulkShare::hasUnsavedChanges);
    }

    private List<OpenStore> storesOf(Predicate<BulkShare> which) {
        return shares.isEmpty()
                ? List.of()
                : shares.values().stream()
                        .filter(which)
                        .map(share -> share.store)
                        .toList();
    }

    List<UncommittedSnapshots> writtenSnapshots() {
        return shares.values().stream()
                .filter(BulkShare::isWritten)
                .map(share -> share.hold.snapshots())
                .toList();
    }

    public List<CommittedBulkChange> changes() {
        return changes;
    }

    /** Notes a change that has been made, and the entities whose rows it may have changed. */
    public void add(CommittedBulkChange change, Set<Entity> entities) {
        changes.add(change);
        reached.addAll(entities);
    }

    /** Whether taking back the running bulk change would lose no lock, command or save. */
    public boolean isAlone() {
        return !usedKept && shares.values().stream().allMatch(share -> share.isKept() || share.isAlone());
    }

    /** Ends the transactions that were begun for nothing, so that they keep no other writer waiting. */
    public void releaseUnwritten() {
        drop(shares.values().stream()
                .filter(share -> !share.isWritten() && share.isAlone())
                .toList());
    }

    /** Ends some transactions that hold nothing to lose. */
    void drop(Collection<BulkShare> idle) {
        shares.values().removeAll(idle);
        Cleanup.all(idle, share -> share.hold.takeBack());
    }

    /** Takes everything back, and refuses to save until a revert. */
    public void lose() {
        lost = true;
        doomed |= shares.values().stream().anyMatch(this::outlastsRevert);
        takeBack(share -> true);
    }

    /** Takes everything back, and refuses to save for good. */
    void doom() {
        doomed = true;
        lose();
    }

    private boolean outlastsRevert(BulkShare share) {
        return share.isKept()
                || (intake.scope().terms != null
                        && share.store.commandsOf(intake.scope().context) != SavePolicy.Commands.NONE);
    }

    /** Takes back all bulk changes, as the program has asked. */
    public void revert() {
        if (doomed || shares.values().stream().anyMatch(share -> share.hasUnsavedChanges() && outlastsRevert(share))) {
            doom();
            return;
        }
        lost = false;
        Map<OpenStore, BulkShare> kept = new LinkedHashMap<>(shares);
        kept.values().removeIf(share -> !share.isKept());
        try {
            takeBack(share -> !share.isKept() && (share.isWritten() || share.isAlone()));
        } finally {
            shares.putAll(kept);
        }
    }

    /** Takes back all that is not committed, because the context closes. */
    public void abandon() {
        takeBack(share -> holdsWork(share) || share.isAlone());
    }

    /** Ends what the commit of a managed transaction has left open, which holds only locks. */
    public void end() {
        try {
            drop(shares.values().stream().filter(share -> !share.isWritten()).toList());
        } finally {
            clear();
        }
    }

    /** Hears that an interim save has taken in the bulk changes. */
    void savedInterim() {
        changes.clear();
        reached.clear();
    }

    private void takeBack(Predicate<BulkShare> which) {
        if (shares.isEmpty()) {
            changes.clear();
            return;
        }
        List<BulkShare> ending = shares.values().stream().filter(which).toList();
        try {
            Cleanup.all(ending, share -> share.hold.takeBack());
        } finally {
            refaultReached();
            clear();
        }
    }

    /** Other contexts' objects follow their snapshots back, but those of a {@code coordinator.transaction} do not. */
    private void refaultReached() {
        if (intake.scope().stable && !intake.scope().isClosed()) {
            for (ManagedObject object : intake.identities().storedObjects(reached::contains)) {
                object.set(ManagedObject.Flag.FAULT, object.is(ManagedObject.Flag.FAULT) || !object.isEdited());
            }
            intake.links().doubtAll(key -> true);
        }
    }

    /** Hears that the save has committed, or has joined the transaction of its thread. */
    void saved() {
        if (!shares.isEmpty()) {
            announceUnconfirmed();
            Cleanup.afterSave(this::releaseUnwritten);
        }
        clear();
    }

    /** Hears that the save has failed. If only its hooks made changes, none is lost, since the next save runs them again. */
    void failed(Throwable failure, boolean hadChangesBeforeSave) {
        boolean mayHaveCommitted =
                failure instanceof PartialSaveException || failure instanceof UnknownOutcomeException;
        if (mayHaveCommitted) {
            announceUnconfirmed();
        }
        boolean loses = hasChanges() && (hadChangesBeforeSave || mayHaveCommitted);
        Cleanup.after(failure, List.of(this), loses ? BulkTransaction::lose : BulkTransaction::revert);
    }

    /** A transaction that reported no commit may have made one, or recovery may have written its rows. */
    private void announceUnconfirmed() {
        for (BulkShare share : shares.values()) {
            if (share.isWritten() && share.hold.snapshots().outcome() == UncommittedSnapshots.Outcome.ROLLED_BACK) {
                share.hold.snapshots().announceBulkChanges();
            }
        }
    }

    private void clear() {
        shares.clear();
        changes.clear();
        reached.clear();
    }
}
