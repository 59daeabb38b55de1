package dev.eof.control.objects;

import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.restriction.Restrictions;
import dev.eof.control.restriction.RowCondition;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Judges the rows that reach a context without a query, as through shared snapshots. The planner applies the
 * same restrictions to those that a query selects.
 */
public final class Visibility {
    /** What a row's own values say. */
    public enum Verdict {
        VISIBLE,
        HIDDEN,
        /** The restriction depends on other rows, so only the store can tell. */
        UNKNOWN
    }

    private record Test(Predicate<@Nullable Object[]> passes, boolean decides) {}

    private final @Nullable Visibility parent;

    /** With those of the parent, if this context has any of its own. */
    private Restrictions restrictions = Restrictions.NONE;

    private Map<Entity, Test> tests = Map.of();

    Visibility(@Nullable Visibility parent) {
        this.parent = parent;
    }

    private Visibility inForce() {
        return parent == null || restrictions != Restrictions.NONE ? this : parent.inForce();
    }

    public Restrictions restrictions() {
        return inForce().restrictions;
    }

    public void narrowTo(Restrictions narrower) {
        Map<Entity, Test> compiled = new HashMap<>();
        for (Entity entity : narrower.entities()) {
            RowCondition whole = narrower.rowConditionOf(entity);
            compiled.put(entity, new Test(whole.testByRow(), whole.isDecidedByRow()));
        }
        restrictions = narrower;
        tests = compiled;
    }

    public boolean isRestricted() {
        return restrictions() != Restrictions.NONE;
    }

    /** Whether this is a child context that hides more than its parent. */
    public boolean narrowsParent() {
        return parent != null && restrictions != Restrictions.NONE;
    }

    /** Whether this context's own restrictions hide a loaded object of its parent: by its saved row, if it has one. */
    public boolean rejects(ManagedObject original) {
        if (!narrowsParent() || original.top().is(Flag.KEY_ONLY)) {
            return false;
        }
        ManagedObject top = original.top();
        @Nullable Object[] row = top.isStored() ? top.row() : Pending.visibleRow(top.entity(), original.values());
        ManagedObject owner = ownerOf(top);
        return judge(top.entity(), row) == Verdict.HIDDEN || (owner != null && rejects(owner));
    }

    /** The object in which an embedded one is saved, or a new one is to be. */
    private static @Nullable ManagedObject ownerOf(ManagedObject object) {
        EmbeddedLayout layout = object.layout().embedded;
        List<Tuple> keys =
                layout == null ? List.of() : layout.ownerKey.keysIn(object.isStored() ? object.row() : object.values());
        if (layout == null || keys.isEmpty()) {
            return null;
        }
        ManagedObject saved = object.siblings.identities.findOwner(layout.ownerKey, keys.get(0));
        return saved == null && object.attached(layout.ownerKey) instanceof ManagedObject unsaved ? unsaved : saved;
    }

    /** Whether some rows of a concrete entity may be hidden. */
    public boolean restricts(Entity entity) {
        return isRestricted() && inForce().tests.containsKey(entity);
    }

    /** Whether a field may hold objects, at any depth, that are hidden although their owner is not. */
    boolean restrictsWithin(Embedding embedding) {
        return restricts(embedding.entity())
                || embedding.entity().embeddings().stream().anyMatch(this::restrictsWithin);
    }

    public Verdict judge(Entity entity, @Nullable Object[] row) {
        Test test = isRestricted() ? inForce().tests.get(entity) : null;
        if (test == null) {
            return Verdict.VISIBLE;
        }
        return !test.passes.test(row) ? Verdict.HIDDEN : test.decides ? Verdict.VISIBLE : Verdict.UNKNOWN;
    }

    /** Judges a row that has come for an object. One that the object shows already leaves it as it is. */
    public Verdict judge(ManagedObject object, @Nullable Object[] row) {
        Verdict verdict = judge(object.entity(), row);
        if (verdict == Verdict.UNKNOWN && !object.is(Flag.KEY_ONLY) && same(object.row(), row)) {
            return object.is(Flag.HIDDEN) ? Verdict.HIDDEN : Verdict.VISIBLE;
        }
        return verdict;
    }

    /** Whether a snapshot's values may be shown in place of a row that the store has just selected as visible. */
    public boolean mayStandIn(Entity entity, @Nullable Object[] values, @Nullable Object[] selected) {
        return same(values, selected) || judge(entity, values) == Verdict.VISIBLE;
    }

    /** Whether an object's snapshot has values that it may take only from the store. */
    boolean awaitsVerdict(ManagedObject object, Snapshot snapshot) {
        if (!restricts(object.entity()) || snapshot.isDeleted()) {
            return false;
        }
        @Nullable Object[] values = snapshot.values();
        return !isPassedOver(object, values) && judge(object, values) == Verdict.UNKNOWN;
    }

    /** Makes an object ignore these very values of its snapshot, which the store has contradicted. Null ends that. */
    public static void passOver(ManagedObject object, @Nullable Object @Nullable [] values) {
        object.attach(Verdict.class, values);
    }

    public static boolean isPassedOver(ManagedObject object, @Nullable Object[] values) {
        return object.attached(Verdict.class) == values;
    }

    private static boolean same(@Nullable Object[] a, @Nullable Object[] b) {
        for (int i = 0; a != b && i < a.length; i++) {
            if (!Values.equal(a[i], b[i])) {
                return false;
            }
        }
        return true;
    }
}
