package dev.eof.control.objects;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectContext;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The facts about one editing context that all its parts share: its place in the tree, its thread and its lifetime. */
public final class Scope {
    public final ObjectContext context;
    public final @Nullable Scope parent;
    public final Scope root;

    /** Whether this is the tree of a {@code coordinator.transaction} or a managed one, whose loaded objects ignore others' saves. */
    public final boolean stable;

    public final Visibility visibility;

    /** The whole tree shares these. */
    public final Absences absences;

    /** The whole tree shares these too. Null unless it is that of a managed transaction. */
    public final @Nullable TransactionTerms terms;

    /** Goes up at each revert, which forgets all reads without visiting the objects. */
    char readEra;

    /** Only {@link LookAhead} writes it. A result that is kept stops the compiler from dropping the work. */
    int lookedAhead;

    /** In a transaction, the objects that have been read. The collector would otherwise take what the program saw. */
    final Set<ManagedObject> held;

    private final Function<Entity, EntityLayout> layouts;
    private final ThreadGuard guard;
    private final Deque<WeakReference<?>> published = new ArrayDeque<>(1);
    private @Nullable PropertyAccess properties;
    private Runnable catchUp = () -> {};
    private boolean awaitsTransaction;
    private int notices;
    private int noticesSeenAbove;
    private boolean closed;

    public Scope(
            ObjectContext context,
            Function<Entity, EntityLayout> layouts,
            boolean stable,
            @Nullable TransactionTerms terms) {
        this(context, layouts, stable, terms, null);
    }

    public Scope(ObjectContext context, Scope parent) {
        this(context, parent.layouts, parent.stable, parent.terms, parent);
    }

    private Scope(
            ObjectContext context,
            Function<Entity, EntityLayout> layouts,
            boolean stable,
            @Nullable TransactionTerms terms,
            @Nullable Scope parent) {
        this.terms = terms;
        this.context = context;
        this.layouts = layouts;
        this.stable = stable;
        this.parent = parent;
        this.root = parent == null ? this : parent.root;
        this.guard = parent == null ? new ThreadGuard() : parent.guard;
        this.visibility = new Visibility(parent == null ? null : parent.visibility);
        this.absences = parent == null ? new Absences() : parent.absences;
        this.held = stable ? new HashSet<>() : Set.of();
    }

    /**
     * Completes the scope, once the parts that depend on it exist.
     *
     * @param catchUpWith takes in the end of a database transaction, and keys that contexts above have made
     */
    public void connect(PropertyAccess access, Runnable catchUpWith) {
        this.properties = access;
        this.catchUp = catchUpWith;
    }

    PropertyAccess properties() {
        return requireNonNull(properties);
    }

    public EntityLayout layoutOf(Entity entity) {
        return layouts.apply(entity);
    }

    /** Lets the calling thread in, and brings the context up to date. The caller must {@link #exit}. */
    public void enter() {
        guard.enter();
        if (awaitsTransaction || parent != null) {
            try {
                catchUp();
            } catch (RuntimeException | Error e) {
                guard.exit();
                throw e;
            }
        }
    }

    public void exit() {
        guard.exit();
    }

    /** Runs work between {@link #enter} and {@link #exit}. */
    public <T extends @Nullable Object> T guarded(Supplier<T> work) {
        enter();
        try {
            return work.get();
        } finally {
            exit();
        }
    }

    /** Runs work that may ask a store, under the terms of the managed transaction if there is one. */
    public <T extends @Nullable Object> T underTerms(Supplier<T> work) {
        return terms == null ? work.get() : terms.during(work);
    }

    /** Throws if the terms of a managed transaction forbid writing. */
    public void requireWritable() {
        if (terms != null) {
            terms.requireWritable();
        }
    }

    /** Takes in the end of a database transaction, for calls that any thread may make and that so must not be refused. */
    void catchUpIfFree() {
        if (root.awaitsTransaction && guard.tryEnter()) {
            try {
                root.catchUp();
            } finally {
                guard.exit();
            }
        }
    }

    /** Returns the number of notices in this context and above. A parent never visits its children; they look up. */
    private int catchUp() {
        int above = parent == null ? 0 : parent.catchUp();
        if ((awaitsTransaction || above != noticesSeenAbove) && !isClosed()) {
            noticesSeenAbove = above;
            catchUp.run();
        }
        return above + notices;
    }

    /** Makes nested contexts catch up: new objects have been given keys or have moved up, or saves were rolled back. */
    public void tellNested() {
        notices++;
    }

    /** Says whether this context has saved in a database transaction that it has not seen end. */
    public void awaitTransaction(boolean awaits) {
        awaitsTransaction = awaits;
    }

    public void forgetReads() {
        readEra++;
    }

    /** The state of one of this context's objects. */
    public ManagedObject managed(EnterpriseObject object) {
        ManagedObject managed = ManagedObject.from(object);
        if (managed == null || managed.scope() != this) {
            throw new IllegalArgumentException(
                    managed == null
                            ? "This " + object.getClass().getSimpleName()
                                    + " is in no editing context. Call insertObject first."
                            : object + " belongs to another editing context. Use localInstanceOf.");
        }
        return managed;
    }

    public boolean isClosed() {
        return closed || (parent != null && parent.isClosed());
    }

    public void requireOpen() {
        if (isClosed()) {
            throw new IllegalStateException(
                    "This editing context is closed. Its objects can show what they have loaded, and no more.");
        }
    }

    /** Notes a reference through which the coordinator reaches this context's objects, and that is useless once it closes. */
    public void clearAtClose(WeakReference<?> reference) {
        // Each call looks at two older ones, which keeps the dead from piling up under a long stream.
        for (int i = 0; i < 2; i++) {
            WeakReference<?> oldest = published.poll();
            if (oldest != null && !oldest.refersTo(null)) {
                published.add(oldest);
            }
        }
        published.add(reference);
    }

    public void close() {
        closed = true;
        published.forEach(WeakReference::clear);
        if (stable) {
            held.clear();
        }
    }
}
