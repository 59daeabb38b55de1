package dev.eof.control.edits;

import dev.eof.api.exchange.UncommittedSnapshots;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.objects.IdentityMap;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Scope;
import dev.eof.control.objects.Visibility;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Remembers what a context has saved inside database transactions, until they end. The thread that ends one does not
 * visit the context; the context looks at the outcome when it is next used, and so do the contexts nested in it.
 */
public final class JoinedSaves {
    /** An object as it was before its first save in a transaction. */
    private record Earlier(
            @Nullable Object @Nullable [] row, @Nullable Object source, boolean hidden) {}

    /** What the last rollback did to an object of the outermost context. */
    private record TakenBack(
            int rollback,
            @Nullable Object[] uncommitted,
            @Nullable Object[] committed) {}

    private final Scope scope;
    private final IdentityMap identities;
    private final ObjectStates states;
    private final Arrivals arrivals;
    private final @Nullable JoinedSaves parent;
    private final Map<UncommittedSnapshots, Map<ManagedObject, Earlier>> open = new LinkedHashMap<>(2);
    private final Map<UncommittedSnapshots, CommittedMembers> embedded = new LinkedHashMap<>(2);

    /** How many rollbacks this context has taken in. */
    private int rollbacks;

    public JoinedSaves(
            Scope scope, IdentityMap identities, ObjectStates states, Arrivals arrivals, @Nullable JoinedSaves parent) {
        this.scope = scope;
        this.identities = identities;
        this.states = states;
        this.arrivals = arrivals;
        this.parent = parent;
        this.rollbacks = parent == null ? 0 : parent.rollbacks;
    }

    /** Call it just before an object takes the result of a save in a transaction. */
    public void remember(UncommittedSnapshots transaction, ManagedObject object) {
        object.leavePage();
        open.computeIfAbsent(transaction, unused -> new LinkedHashMap<>())
                .putIfAbsent(
                        object,
                        new Earlier(object.rowIfStored(), object.snapshot(), object.is(ManagedObject.Flag.HIDDEN)));
        if (!object.entity().embeddings().isEmpty()) {
            embedded.computeIfAbsent(transaction, unused -> new CommittedMembers())
                    .remember(object);
        }
        scope.awaitTransaction(true);
    }

    /** Takes in the transactions that have ended. A nested context calls this after its parent has. */
    public void catchUp() {
        if (parent != null && rollbacks != parent.rollbacks) {
            identities.storedObjects(entity -> true).forEach(this::followRollback);
            rollbacks = parent.rollbacks;
        }
        for (UncommittedSnapshots transaction : List.copyOf(open.keySet())) {
            UncommittedSnapshots.Outcome outcome = transaction.outcome();
            Map<ManagedObject, Earlier> saved =
                    outcome == UncommittedSnapshots.Outcome.OPEN ? null : open.remove(transaction);
            CommittedMembers members = saved == null ? null : embedded.remove(transaction);
            if (saved != null && outcome == UncommittedSnapshots.Outcome.COMMITTED) {
                saved.keySet().forEach(object -> followSuccessor(transaction, object));
            } else if (saved != null) {
                rollbacks++;
                scope.tellNested();
                // The inserts go first, since one may have taken the key of a row that now comes back.
                saved.forEach((object, earlier) -> takeBackInsert(transaction, object, earlier));
                saved.forEach(this::restore);
                if (members != null) {
                    members.takeBack(states);
                    members.places.forEach(
                            (member, place) -> restore(member, new Earlier(place.row(), place.projection(), false)));
                    saved.keySet().forEach(arrivals.projections::rebaseAllIn);
                }
            }
        }
        scope.awaitTransaction(!open.isEmpty());
    }

    private static void followSuccessor(UncommittedSnapshots transaction, ManagedObject object) {
        @Nullable Object[] key = object.isStored() ? object.row() : object.values();
        if (!object.entity().keyOf(key).hasNull()) {
            Optional.ofNullable(transaction.successorOf(object.entity(), key)).ifPresent(object::setSource);
        }
    }

    private void takeBackInsert(UncommittedSnapshots transaction, ManagedObject object, Earlier earlier) {
        if (earlier.row == null) {
            followSuccessor(transaction, object);
        }
        if (earlier.row == null && object.isStored()) {
            states.withdraw(object, object.layout().primaryKey.copy(object.row(), object.values()));
        }
    }

    /** The program asked for the rollback, so going back to the committed row is no change that it has missed. */
    private void restore(ManagedObject object, Earlier earlier) {
        if (earlier.row == null) {
            return;
        }
        object.setSource(earlier.source);
        states.setHidden(object, earlier.hidden);
        Visibility.passOver(object, null);
        if (object.isStored()) {
            object.attach(TakenBack.class, new TakenBack(rollbacks, object.row(), earlier.row));
        }
        if (!object.isEdited()) {
            states.setRow(object, earlier.row, false);
        } else {
            if (!object.isStored()) {
                // The object was deleted, saved and inserted again, so all that it shows is the program's.
                AttributeSet all = object.layout().all.minus(object.layout().storeMade);
                states.setChange(object, object.change().withValues(object.values(), all));
            }
            arrivals.rebase(object, earlier.row);
        }
    }

    /** A nested object gives up the uncommitted properties that it shows. Anything else reaches it as an ordinary arrival. */
    private void followRollback(ManagedObject object) {
        if (object.top().attached(TakenBack.class) instanceof TakenBack last && last.rollback > rollbacks) {
            EntityLayout layout = object.layout();
            AttributeSet changed = layout.all.differing(last.uncommitted, last.committed);
            @Nullable
            Object[] row = changed.minus(layout.wholeProperties(changed.differing(object.row(), last.uncommitted)))
                    .copy(last.committed, object.row());
            if (row != object.row() && object.isEdited()) {
                arrivals.rebase(object, row);
            } else if (row != object.row()) {
                states.setRow(object, row, object.is(ManagedObject.Flag.GONE));
            }
        }
    }
}
