package dev.eof.control.graph;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.GlobalID;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.internal.WeakTable;
import dev.eof.api.model.Entity;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one instance for each row. The outermost context finds its objects by key, and a nested one by their
 * counterparts in its parent. Objects are held weakly; the editor holds those with changes.
 */
public final class Registry {
    private final Graph graph;
    private final Map<Entity, KeyTable> tables = new HashMap<>(4);
    private final Map<Entity, Siblings> loose = new HashMap<>(2);
    private final Map<ManagedObject, WeakReference<ManagedObject>> counterparts = new WeakHashMap<>(2);
    private final Map<GlobalID, WeakReference<ManagedObject>> temporary = new WeakHashMap<>(2);

    private @Nullable KeyTable lastTable;

    Registry(Graph graph) {
        this.graph = graph;
    }

    /** The stored object whose key is in these values, in the outermost context. */
    @Nullable
    ManagedObject find(Entity entity, @Nullable Object[] values) {
        KeyTable table = tableOf(entity);
        return table == null ? null : table.find(EntityKeys.hash(entity, values), values);
    }

    /** Makes and registers a fault, in the outermost context. */
    ManagedObject record(Siblings group, @Nullable Object[] key) {
        Entity entity = group.entity;
        return record(
                entity.classDescription()
                        .createInstanceWithEditingContext(graph.context, () -> entity.globalIDForSnapshot(key)),
                group,
                key);
    }

    private ManagedObject record(EnterpriseObject instance, Siblings group, @Nullable Object[] key) {
        ManagedObject object = new ManagedObject(instance, group);
        object.present = true;
        object.base = key;
        group.add(object, index(object));
        return object;
    }

    /** Registers an instance that the application made, as a fault. */
    public void record(EnterpriseObject instance, Entity entity, GlobalID globalID) {
        if (find(globalID) != null) {
            throw new IllegalArgumentException("This editing context already has an object for " + globalID + ".");
        }
        if (graph.parent == null) {
            record(instance, loose(entity), entity.snapshotWithKey(globalID.keyValues()));
        } else {
            link(instance, graph.parent.registry.fault(entity, entity.snapshotWithKey(globalID.keyValues())));
        }
    }

    /** The object of a concrete entity with the key in these values, made as a fault if need be. */
    public ManagedObject fault(Entity entity, @Nullable Object[] key) {
        if (graph.parent != null) {
            return local(graph.parent.registry.fault(entity, key));
        }
        ManagedObject known = find(entity, key);
        return known != null ? known : record(loose(entity), key);
    }

    /** The object that this context has for an ID. */
    public @Nullable ManagedObject find(GlobalID globalID) {
        ManagedObject known = findInTree(globalID, false);
        return known != null && (known.isStored() || known.present) ? known : null;
    }

    /** The same, taking it from a parent that has it if {@code borrows}. */
    public @Nullable ManagedObject findInTree(GlobalID globalID, boolean borrows) {
        ManagedObject own = globalID.isTemporary() ? alive(temporary.get(globalID)) : null;
        if (own != null) {
            return own;
        }
        if (graph.parent != null) {
            ManagedObject original = graph.parent.registry.findInTree(globalID, borrows);
            if (original == null) {
                return null;
            }
            return borrows ? local(original) : alive(counterparts.get(original));
        }
        if (globalID.isTemporary()) {
            return null;
        }
        Entity entity = graph.stores.models.entity(globalID.entityName());
        return findKindOf(entity, entity.snapshotWithKey(globalID.keyValues()));
    }

    @Nullable
    ManagedObject findKindOf(Entity entity, @Nullable Object[] key) {
        for (Entity kind : entity.concreteEntities()) {
            ManagedObject known = find(kind, key);
            if (known != null) {
                return known;
            }
        }
        return null;
    }

    /** This context's counterpart of an object of its parent, made as a fault if need be. */
    ManagedObject local(ManagedObject original) {
        ManagedObject known = alive(counterparts.get(original));
        if (known != null && !known.present && !known.isStored() && original.present) {
            // The parent has undone a deletion that this context saved.
            known.present = true;
            known.base = original.values != null ? original.values : original.base();
            known.values = null;
        }
        return known != null
                ? known
                : link(
                        original.entity()
                                .classDescription()
                                .createInstanceWithEditingContext(graph.context, original::globalID),
                        original);
    }

    /** The same, for an object of this context or of any above it. */
    ManagedObject localOfAncestor(ManagedObject original) {
        return original.graph() == graph
                ? original
                : local(requireNonNull(graph.parent).registry.localOfAncestor(original));
    }

    private ManagedObject link(EnterpriseObject instance, ManagedObject original) {
        ManagedObject object = new ManagedObject(instance, loose(original.entity()));
        object.siblings.add(object);
        object.present = true;
        object.base = original.values != null ? original.values : original.base();
        link(object, original);
        return object;
    }

    private void link(ManagedObject object, ManagedObject original) {
        object.source = original;
        counterparts.put(original, new WeakReference<>(object));
    }

    /** Takes in an instance, or makes one, as a blank object that is not yet inserted. */
    public ManagedObject blank(Entity entity, @Nullable EnterpriseObject given) {
        AtomicReference<@Nullable GlobalID> shown = new AtomicReference<>();
        EnterpriseObject instance = given != null
                ? given
                : entity.classDescription().createInstanceWithEditingContext(graph.context, () -> {
                    GlobalID id = GlobalID.temporary(entity.name());
                    shown.set(id);
                    return id;
                });
        ManagedObject object = new ManagedObject(instance, loose(entity));
        object.siblings.add(object);
        object.values = new Object[entity.attributes().size()];
        Optional.ofNullable(shown.get()).ifPresent(id -> identify(object, id));
        return object;
    }

    /** Makes the parent's counterpart of a new object, blank. The two share one temporary ID. */
    public void passUp(ManagedObject object) {
        if (object.inParent() != null) {
            return;
        }
        Registry above = requireNonNull(graph.parent).registry;
        GlobalID id = object.globalID();
        ManagedObject original = above.blank(
                object.entity(),
                object.entity().classDescription().createInstanceWithEditingContext(above.graph.context, id));
        original.awake = true;
        above.identify(original, id);
        link(object, original);
    }

    GlobalID identify(ManagedObject object) {
        return identify(object, GlobalID.temporary(object.entity().name()));
    }

    private GlobalID identify(ManagedObject object, GlobalID id) {
        object.source = id;
        temporary.put(id, new WeakReference<>(object));
        return id;
    }

    /** Records that an object's values have been saved. In a nested context the snapshot is null. */
    public void stored(ManagedObject object, @Nullable Object[] values, @Nullable Snapshot snapshot) {
        boolean inserted = object.base == null;
        object.base = values;
        object.values = values;
        if (snapshot != null) {
            object.source = snapshot;
            if (inserted) {
                // A fault for this key, which had no row then, must give way.
                Optional.ofNullable(find(object.entity(), values))
                        .map(this::handleOf)
                        .ifPresent(WeakReference::clear);
                index(object);
            }
        }
    }

    /** Records that an object's deletion has been saved. It keeps its values, so that it can be inserted again. */
    public void removed(ManagedObject object) {
        // In a nested context it keeps its counterpart, which inserting it again will bring back.
        if (object.inParent() == null) {
            handleOf(object).clear();
            object.source = null;
        }
        object.base = null;
    }

    /** Every object that is still alive, without new ones. */
    public List<ManagedObject> storedObjects() {
        Stream<ManagedObject> local = List.copyOf(counterparts.values()).stream()
                .map(WeakReference::get)
                .filter(Objects::nonNull);
        return Stream.concat(local, tables.values().stream().flatMap(table -> table.members().stream()))
                .toList();
    }

    private WeakReference<ManagedObject> index(ManagedObject object) {
        KeyTable table = tableOf(object.entity());
        return (table != null ? table : tables.computeIfAbsent(object.entity(), KeyTable::new))
                .add(EntityKeys.hash(object.entity(), object.base()), object);
    }

    private @Nullable KeyTable tableOf(Entity entity) {
        if (lastTable == null || lastTable.entity != entity) {
            lastTable = tables.get(entity);
        }
        return lastTable;
    }

    /** The reference by which an object is registered under its key, or else a new one. */
    WeakReference<ManagedObject> handleOf(ManagedObject object) {
        KeyTable table = object.base == null ? null : tables.get(object.entity());
        WeakReference<ManagedObject> handle =
                table == null ? null : table.entryOf(EntityKeys.hash(object.entity(), object.base()), object);
        return handle != null ? handle : new WeakReference<>(object);
    }

    /** The group for objects that come one at a time. */
    private Siblings loose(Entity entity) {
        return loose.compute(
                entity, (unused, group) -> group == null ? new Siblings(graph, entity) : group.withRoom(false));
    }

    private static @Nullable ManagedObject alive(@Nullable WeakReference<ManagedObject> reference) {
        return reference == null ? null : reference.get();
    }

    private static final class KeyTable extends WeakTable<ManagedObject> {
        private final Entity entity;

        KeyTable(Entity entity) {
            this.entity = entity;
        }

        @Override
        protected boolean matches(ManagedObject member, @Nullable Object[] values) {
            return EntityKeys.same(entity, member.base(), values);
        }

        @Override
        protected void swept() {
            members().stream().map(member -> member.siblings).distinct().forEach(Siblings::compact);
        }
    }
}
