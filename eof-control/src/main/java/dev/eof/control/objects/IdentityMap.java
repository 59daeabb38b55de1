package dev.eof.control.objects;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.GlobalID;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.internal.WeakTable;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.ManagedObject.Flag;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one instance for each row. The outermost context finds its objects by key, and a nested one by their
 * counterparts in its parent. Objects are held weakly.
 */
public final class IdentityMap {
    private final Scope scope;
    private final ModelGroup models;
    private final @Nullable IdentityMap parent;
    private final Map<Entity, KeyTable> tables = new HashMap<>(4);
    private final Map<Entity, Siblings> loose = new HashMap<>(2);
    private final Map<ManagedObject, WeakReference<ManagedObject>> counterparts = new WeakHashMap<>(2);
    private final Map<GlobalID, WeakReference<ManagedObject>> temporary = new WeakHashMap<>(2);
    private @Nullable KeyTable lastTable;

    public IdentityMap(Scope scope, ModelGroup models, @Nullable IdentityMap parent) {
        this.scope = scope;
        this.models = models;
        this.parent = parent;
    }

    /** The stored object of a concrete entity whose key is in these values. Only the outermost context has keys. */
    public @Nullable ManagedObject find(Entity entity, @Nullable Object[] values) {
        KeyTable table = tableOf(entity);
        return table == null ? null : table.find(table.hash(values), values);
    }

    /** Finds by key in a whole hierarchy. A row that changed its entity has two objects, of which the live one wins. */
    public @Nullable ManagedObject findKindOf(Entity entity, @Nullable Object[] key) {
        ManagedObject found = null;
        for (Entity kind : entity.concreteEntities()) {
            ManagedObject known = find(kind, key);
            found = known != null && (found == null || !found.exists()) ? known : found;
        }
        return found;
    }

    /** The outermost context's stored object to which an embedded one's key for its owner leads. */
    public @Nullable ManagedObject findOwner(ForeignKey ownerKey, Tuple key) {
        if (parent != null) {
            return parent.findOwner(ownerKey, key);
        }
        Entity owner = ownerKey.target();
        return findKindOf(
                owner,
                owner.snapshotOf(ownerKey.targetAttributes(), key.toList().toArray()));
    }

    /** The object that has been made for a key of an embedded entity, or the one on the way there that has this embedding. */
    private @Nullable ManagedObject findEmbedded(Embedding embedding, Entity entity, @Nullable Object[] key) {
        Entity outer = embedding.owner();
        ManagedObject owner = outer.embedding().isPresent()
                ? findEmbedded(outer.embedding().orElseThrow(), entity, key)
                : findKindOf(
                        outer,
                        outer.snapshotWithKey(entity.keyOf(key)
                                .toList()
                                .subList(0, outer.primaryKey().size())));
        Projection projection = owner == null ? null : Projection.of(owner, embedding);
        return projection == null ? null : projection.memberAt(entity, key);
    }

    /** The object that this context has for an ID. */
    public @Nullable ManagedObject find(GlobalID globalID) {
        ManagedObject known = findInTree(globalID, false);
        return known != null && (known.isStored() || known.isPresent()) ? known : null;
    }

    /** The object for an ID in this context, or, if {@code borrows}, the counterpart of one that a parent has. */
    public @Nullable ManagedObject findInTree(GlobalID globalID, boolean borrows) {
        ManagedObject own = globalID.isTemporary() ? alive(temporary.get(globalID)) : null;
        if (own != null) {
            return own;
        }
        if (parent != null) {
            ManagedObject original = parent.findInTree(globalID, borrows);
            if (original == null) {
                return null;
            }
            return borrows ? local(original) : counterpartOf(original);
        }
        if (globalID.isTemporary()) {
            return null;
        }
        Entity entity = models.entity(globalID.entityName());
        @Nullable Object[] key = entity.snapshotWithKey(globalID.keyValues());
        return entity.embedding().isPresent()
                ? findEmbedded(entity.embedding().orElseThrow(), entity, key)
                : findKindOf(entity, key);
    }

    /** Makes and registers the object for a row, in the outermost context. */
    public ManagedObject record(Siblings group, @Nullable Object[] row, @Nullable Object source) {
        Entity entity = group.entity();
        EnterpriseObject instance = entity.classDescription()
                .createInstanceWithEditingContext(scope.context, () -> entity.globalIDForSnapshot(row));
        return record(instance, group, row, source);
    }

    private ManagedObject record(
            EnterpriseObject instance, Siblings group, @Nullable Object[] row, @Nullable Object source) {
        ManagedObject object = new ManagedObject(instance, group, row, source);
        index(object);
        group.add(object);
        return object;
    }

    /** Registers an instance that the application made, as a fault. */
    public void record(EnterpriseObject instance, Entity entity, GlobalID globalID) {
        if (entity.embedding().isPresent()) {
            throw new IllegalArgumentException(
                    "Cannot record " + globalID + ": embedded objects come from their owners.");
        }
        if (find(globalID) != null) {
            throw new IllegalArgumentException("This editing context already has an object for " + globalID + ".");
        }
        @Nullable Object[] key = entity.snapshotWithKey(globalID.keyValues());
        if (parent == null) {
            asFault(record(instance, looseGroup(entity), key, null));
        } else {
            link(instance, parent.fault(entity, key));
        }
    }

    /** The object of a concrete entity with the key in these values, made as a fault if need be. */
    public ManagedObject fault(Entity entity, @Nullable Object[] key) {
        if (parent != null) {
            return local(parent.fault(entity, key));
        }
        ManagedObject known = find(entity, key);
        return known != null ? known : asFault(record(looseGroup(entity), key, null));
    }

    private static ManagedObject asFault(ManagedObject object) {
        object.set(Flag.FAULT, true);
        object.set(Flag.KEY_ONLY, true);
        return object;
    }

    /** This context's counterpart of an object of its own or of any context above, made as a fault if need be. */
    public ManagedObject local(ManagedObject other) {
        if (other.scope() == scope) {
            return other;
        }
        ManagedObject original = requireNonNull(parent).local(other);
        ManagedObject known = counterpartOf(original);
        return known != null
                ? known
                : link(
                        original.entity()
                                .classDescription()
                                .createInstanceWithEditingContext(scope.context, original::globalID),
                        original);
    }

    public @Nullable ManagedObject counterpartOf(ManagedObject original) {
        return alive(counterparts.get(original));
    }

    private ManagedObject link(EnterpriseObject instance, ManagedObject original) {
        ManagedObject object = new ManagedObject(instance, looseGroup(original.entity()), original.values(), original);
        object.siblings.add(object);
        counterparts.put(original, object.handle());
        return asFault(object);
    }

    /** Takes in an instance, or makes one, as a blank object that is not yet inserted. */
    public ManagedObject blank(Entity entity, @Nullable EnterpriseObject given) {
        AtomicReference<@Nullable GlobalID> shown = new AtomicReference<>();
        EnterpriseObject instance = given != null
                ? given
                : entity.classDescription().createInstanceWithEditingContext(scope.context, () -> {
                    GlobalID id = GlobalID.temporary(entity.name());
                    shown.set(id);
                    return id;
                });
        ManagedObject object = new ManagedObject(instance, looseGroup(entity), null, null);
        object.replace(null, Change.of(new Object[entity.attributes().size()], false));
        object.siblings.add(object);
        Optional.ofNullable(shown.get()).ifPresent(id -> identify(object, id));
        return object;
    }

    /** Makes the parent's counterpart of a new object, blank, unless it has one. The two share one temporary ID. */
    public void passUp(ManagedObject object) {
        if (object.inParent() != null) {
            return;
        }
        IdentityMap above = requireNonNull(parent);
        GlobalID id = object.globalID();
        ManagedObject original = above.blank(
                object.entity(),
                object.entity().classDescription().createInstanceWithEditingContext(above.scope.context, id));
        original.set(Flag.AWAKE, true);
        above.identify(original, id);
        object.setSource(original);
        counterparts.put(original, object.handle());
    }

    GlobalID temporaryIdOf(ManagedObject object) {
        return object.attached(GlobalID.class) instanceof GlobalID known
                ? known
                : identify(object, GlobalID.temporary(object.entity().name()));
    }

    private GlobalID identify(ManagedObject object, GlobalID id) {
        object.attach(GlobalID.class, id);
        temporary.put(id, object.handle());
        return id;
    }

    /** Enters an object under the key of the row that it has just been given. No other object may have that key. */
    public void register(ManagedObject object) {
        object.attach(GlobalID.class, null);
        if (parent == null && find(object.entity(), object.row()) != object) {
            index(object);
        }
    }

    /** The objects of an entity and its sub-entities that are still alive, without new ones. */
    public List<ManagedObject> storedObjects(Predicate<Entity> which) {
        List<ManagedObject> objects = new ArrayList<>();
        for (WeakReference<ManagedObject> handle : counterparts.values()) {
            ManagedObject object = handle.get();
            if (object != null && which.test(object.entity())) {
                objects.add(object);
            }
        }
        tables.forEach((entity, table) -> objects.addAll(which.test(entity) ? table.members() : List.of()));
        objects.removeIf(object -> !object.isStored());
        return objects;
    }

    /** A new, empty group for objects that arrive together. */
    public Siblings newGroup(Entity entity) {
        return new Siblings(scope, this, scope.layoutOf(entity));
    }

    /** The group for objects that come one at a time. */
    public Siblings looseGroup(Entity entity) {
        Siblings group = loose.get(entity);
        Siblings withRoom = group == null ? newGroup(entity) : group.withRoom(false);
        if (withRoom != group) {
            loose.put(entity, withRoom);
        }
        return withRoom;
    }

    private void index(ManagedObject object) {
        Entity entity = object.entity();
        KeyTable known = tableOf(entity);
        KeyTable table =
                known != null ? known : tables.computeIfAbsent(entity, unused -> new KeyTable(object.layout()));
        WeakReference<ManagedObject> entry = table.add(table.hash(object.row()), object);
        if (object.handle == null) {
            object.handle = entry;
        }
    }

    private @Nullable KeyTable tableOf(Entity entity) {
        if (lastTable == null || lastTable.entity != entity) {
            lastTable = tables.get(entity);
        }
        return lastTable;
    }

    private static @Nullable ManagedObject alive(@Nullable WeakReference<ManagedObject> reference) {
        return reference == null ? null : reference.get();
    }

    /** An object whose deletion has been saved has no row, and so matches no key until it is saved again. */
    private static final class KeyTable extends WeakTable<ManagedObject> {
        private final Entity entity;

        /** An embedded object's key changes with its place, so it is filed under the value at this index. Otherwise -1. */
        private final int identity;

        KeyTable(EntityLayout layout) {
            this.entity = layout.entity;
            this.identity = layout.embedded == null ? -1 : layout.embedded.identity;
        }

        int hash(@Nullable Object[] values) {
            return identity < 0 ? EntityKeys.hash(entity, values) : Objects.hashCode(values[identity]);
        }

        @Override
        protected boolean matches(ManagedObject member, @Nullable Object[] values) {
            return member.isStored()
                    && (identity < 0
                            ? EntityKeys.same(entity, member.row(), values)
                            : Objects.equals(member.row()[identity], values[identity]));
        }

        @Override
        protected void swept() {
            Set<Siblings> groups = new HashSet<>();
            for (ManagedObject member : members()) {
                if (groups.add(member.siblings)) {
                    member.siblings.compact();
                    member.compactPage();
                }
            }
        }
    }
}
