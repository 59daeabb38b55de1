package dev.eof.control.graph;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectContext;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.Stores;
import java.util.AbstractList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The state of one editing context, and the parts that work on it. Callers hold its guard. */
public final class Graph {
    public final ObjectContext context;
    public final Stores stores;
    public final @Nullable Graph parent;
    public final Graph root;
    public final ThreadGuard guard;
    public final Registry registry = new Registry(this);
    public final Faults faults = new Faults(this);
    public final References references = new References(this);
    public final MemberLists lists;
    public final Editor editor = new Editor(this);
    public final RelationshipEditor relationships = new RelationshipEditor(this);
    public final Session session = new Session(this);

    final Settings settings;
    final long createdAt = System.nanoTime();

    /** Whether others' saves are kept from objects that are already loaded. */
    final boolean stable;

    /** Goes up whenever a list that is computed from others may have changed. Counted at the root. */
    int structureVersion;

    private final Set<Graph> children = Collections.newSetFromMap(new WeakHashMap<>(2));
    private boolean closed;

    public Graph(ObjectContext context, Stores stores, Settings settings, boolean stable) {
        this(context, stores, settings, stable, null);
    }

    public Graph(ObjectContext context, Graph parent) {
        this(context, parent.stores, parent.settings, parent.stable, parent);
        parent.children.add(this);
    }

    private Graph(ObjectContext context, Stores stores, Settings settings, boolean stable, @Nullable Graph parent) {
        this.context = context;
        this.stores = stores;
        this.settings = settings;
        this.stable = stable;
        this.parent = parent;
        this.root = parent == null ? this : parent.root;
        this.guard = parent == null ? new ThreadGuard() : parent.guard;
        this.lists = new MemberLists(this, stores.snapshots.membershipLog());
    }

    /** Runs something with the guard held. */
    public <T extends @Nullable Object> T guarded(Supplier<T> work) {
        guard.enter();
        try {
            return work.get();
        } finally {
            guard.exit();
        }
    }

    /** The state of one of this context's objects. */
    public ManagedObject managed(EnterpriseObject object) {
        ManagedObject managed = ManagedObject.from(object);
        if (managed == null || managed.graph() != this) {
            throw new IllegalArgumentException(
                    managed == null
                            ? "This " + object.getClass().getSimpleName()
                                    + " is in no editing context. Call insertObject first."
                            : object + " belongs to another editing context. Use localInstanceOf.");
        }
        return managed;
    }

    /** Where this context's fetches and saves of an entity are recorded at the moment. */
    public Snapshots snapshotsOf(Entity entity) {
        return stores.of(entity.model()).snapshots(context);
    }

    /** Fetches from the store itself, for a fault. */
    List<ManagedObject> fetchFromStore(Entity entity, FetchSpecification<?> specification) {
        requireOpen();
        List<EnterpriseObject> objects = stores.storeOf(entity).objectsWithFetchSpecification(specification, context);
        // A view, since one more pass over a large result costs a cache miss for each object.
        return new AbstractList<>() {
            @Override
            public ManagedObject get(int index) {
                return managed(objects.get(index));
            }

            @Override
            public int size() {
                return objects.size();
            }
        };
    }

    /** Forgets what was kept about unsaved changes, and lets nested contexts learn the keys that a save has made. */
    public void saved() {
        editor.forgetChanges();
        lists.settleKeys();
        eachDescendant(child -> child.editor.settle());
    }

    private void eachDescendant(Consumer<Graph> action) {
        for (Graph child : List.copyOf(children)) {
            action.accept(child);
            child.eachDescendant(action);
        }
    }

    /** Ends the locks of the whole tree, if this is its root. */
    public void releaseLocks() {
        if (parent == null) {
            Cleanup.all(stores.opened(), store -> store.releaseLocks(context));
        }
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

    public void close() {
        closed = true;
        if (parent != null) {
            parent.children.remove(this);
        }
        releaseLocks();
    }
}
