package dev.eof.control.links;

import static java.util.Objects.requireNonNull;

import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.objects.Pending;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds one context's objects by the foreign keys that they show, and its edited objects by the keys that refer to them.
 * A foreign key is indexed from the first question about it on, so a context that follows no list pays nothing.
 */
public final class LinkIndex {
    /** What the index needs to know of an object's state before it changes. */
    public record Before(
            @Nullable Object @Nullable [] values,
            boolean listed,
            boolean edited,
            boolean exists,
            List<Tuple> targetKeys) {}

    private final Map<ForeignKey, KeyBuckets> holders = new HashMap<>(2);
    private final Map<ForeignKey, KeyBuckets> targets = new HashMap<>(2);
    private final Versions versions;

    /** Counts changes in a whole tree of contexts, so that a list which is computed from others can tell when it is old. */
    private static final class Versions {
        long structure;
        final Map<Entity, Integer> destinations = new HashMap<>(2);
    }

    public LinkIndex(@Nullable LinkIndex parent) {
        this.versions = parent == null ? new Versions() : parent.versions;
    }

    /** Starts to index a foreign key. */
    public void track(ForeignKey foreignKey, Collection<ManagedObject> objects) {
        KeyBuckets buckets = new KeyBuckets(
                (object, key) -> keysOf(foreignKey, indexed(object)).contains(key));
        holders.put(foreignKey, buckets);
        objects.forEach(object -> keysOf(foreignKey, indexed(object)).forEach(key -> buckets.add(key, object)));
    }

    public boolean isTracked(ForeignKey foreignKey) {
        return holders.containsKey(foreignKey);
    }

    /** The loaded objects that show a tracked key, including those that are deleted and not yet saved. */
    public List<ManagedObject> holders(ForeignKey foreignKey, Tuple key) {
        return bucketsOf(foreignKey).get(key);
    }

    /** At least the number of {@link #holders}, at no cost. */
    public int estimate(ForeignKey foreignKey, Tuple key) {
        return bucketsOf(foreignKey).estimate(key);
    }

    /** The list for a key, if one has been made and its owner is alive. */
    public @Nullable MemberList list(ForeignKey foreignKey, Tuple key) {
        KeyBuckets buckets = holders.get(foreignKey);
        return buckets == null ? null : buckets.list(key);
    }

    /** Makes the list for a tracked key out of all the listed objects that show it. It replaces any earlier one. */
    public MemberList newList(ForeignKey foreignKey, Tuple key, List<ManagedObject> members, boolean provisional) {
        Members held = foreignKey.isEmbedding() ? new RankedMembers(members) : new OrderedMembers(members);
        MemberList list = new MemberList(foreignKey, key, held, provisional, bucketsOf(foreignKey));
        bucketsOf(foreignKey).register(list);
        return list;
    }

    /** Makes an owner keep a list, and so its members, alive. */
    public void hold(ManagedObject owner, MemberList list) {
        owner.attach(bucketsOf(list.foreignKey), list);
    }

    /** The list that an owner last held, which may have been for another key; or null. */
    public @Nullable MemberList listHeldBy(ManagedObject owner, ForeignKey foreignKey) {
        KeyBuckets buckets = holders.get(foreignKey);
        return buckets == null ? null : (MemberList) owner.attached(buckets);
    }

    /** Makes a key's list be loaded again before its next use. */
    public void doubt(ForeignKey foreignKey, Tuple key) {
        Optional.ofNullable(list(foreignKey, key)).ifPresent(MemberList::doubt);
        versions.structure++;
    }

    /** Makes every list that may hold objects of some entities be loaded again. */
    public void doubtAll(Predicate<ForeignKey> which) {
        holders.forEach((foreignKey, buckets) -> buckets.generation += which.test(foreignKey) ? 1 : 0);
        versions.structure++;
    }

    /** The edited object, new or not, to which a key refers; or null. */
    public @Nullable ManagedObject editedTarget(ForeignKey foreignKey, Tuple key, Collection<ManagedObject> edited) {
        KeyBuckets buckets = targets.get(foreignKey);
        if (buckets == null) {
            buckets = new KeyBuckets((object, shown) ->
                    isTarget(object) && Pending.keyOf(foreignKey, object).equals(shown));
            targets.put(foreignKey, buckets);
            for (ManagedObject object : edited) {
                if (isTarget(object) && object.entity().isKindOf(foreignKey.target())) {
                    buckets.add(Pending.keyOf(foreignKey, object), object);
                }
            }
        }
        // A key with a stand-in can change without any change of its object, so each look tests what it finds.
        buckets.left(key);
        ManagedObject found = null;
        for (ManagedObject object : buckets.get(key)) {
            found = found == null || found.isStored() ? object : found;
        }
        return found;
    }

    /** Drops the index of edited objects, when there are none left. */
    public void forgetEditedTargets() {
        targets.clear();
    }

    /** Goes up when any list or any loaded object's key may have changed, in any context of the tree. */
    public long structureVersion() {
        return versions.structure;
    }

    /** Goes up when keys that refer to an entity may have come to lead elsewhere, in any context of the tree. */
    public int destinationVersion(Entity entity) {
        return versions.destinations.getOrDefault(entity.root(), 0);
    }

    /** Notes that keys which led nowhere may now lead to objects of an entity. */
    public void redirect(Entity entity) {
        versions.destinations.merge(entity.root(), 1, Integer::sum);
        versions.structure++;
    }

    /** Enters an object that has just been made of a row. */
    public void added(ManagedObject object) {
        if (!holders.isEmpty()) {
            moveHolder(object, null, false);
        }
    }

    /** Call it before an object's state changes, and pass the result to {@link #changed} afterwards. */
    public Before before(ManagedObject object) {
        return new Before(indexed(object), object.isListed(), isTarget(object), isThere(object), targetKeysOf(object));
    }

    public void changed(ManagedObject object, Before before) {
        moveHolder(object, before.values, before.listed);
        List<ForeignKey> referring = object.layout().referringKeys;
        if (referring.isEmpty()) {
            return;
        }
        List<Tuple> keys = targetKeysOf(object);
        boolean exists = isThere(object);
        boolean redirects = before.exists ? !exists : exists && (object.isStored() || object.inParent() != null);
        for (int i = 0; i < keys.size(); i++) {
            boolean rekeyed = !keys.get(i).equals(before.targetKeys.get(i));
            KeyBuckets edited = targets.get(referring.get(i));
            if (edited != null && isTarget(object) && (rekeyed || !before.edited)) {
                edited.add(keys.get(i), object);
            }
            // A new object matters to computed lists only if something already refers to its key.
            KeyBuckets referrers = holders.get(referring.get(i));
            if (rekeyed || exists != before.exists) {
                versions.structure++;
                redirects |= referrers != null
                        && referrers.estimate(keys.get(i)) + referrers.estimate(before.targetKeys.get(i)) > 0;
            }
        }
        if (redirects) {
            versions.destinations.merge(object.entity().root(), 1, Integer::sum);
        }
    }

    private void moveHolder(ManagedObject object, @Nullable Object @Nullable [] before, boolean wasListed) {
        @Nullable Object[] after = indexed(object);
        boolean listed = object.isListed();
        List<ForeignKey> foreignKeys = object.layout().foreignKeys;
        boolean moved = listed != wasListed || (before == null) != (after == null);
        EmbeddedLayout embedded = object.layout().embedded;
        if (embedded != null && before != null && after != null) {
            moved |= !Objects.equals(before[embedded.rank], after[embedded.rank]);
        }
        for (int i = 0; !moved && before != null && after != null && i < foreignKeys.size(); i++) {
            moved = foreignKeys.get(i).differs(before, after);
        }
        if (!moved) {
            return;
        }
        versions.structure += before != null || object.isEdited() ? 1 : 0;
        for (int i = 0; i < foreignKeys.size() && !holders.isEmpty(); i++) {
            KeyBuckets buckets = holders.get(foreignKeys.get(i));
            if (buckets != null) {
                Collection<Tuple> old = keysOf(foreignKeys.get(i), before);
                Collection<Tuple> now = keysOf(foreignKeys.get(i), after);
                for (Tuple key : old) {
                    if (!now.contains(key)) {
                        tell(buckets.left(key), object, false);
                    }
                }
                // A list also hears of a member that stays, since it may depend on its other keys or its rank.
                for (Tuple key : now) {
                    tell(old.contains(key) ? buckets.list(key) : buckets.add(key, object), object, listed);
                }
            }
        }
    }

    private void tell(@Nullable MemberList list, ManagedObject member, boolean included) {
        if (list != null) {
            list.set(member, included);
            versions.structure++;
        }
    }

    /** The values by which an object is indexed, or null if it has none or has left the graph for good. */
    private static @Nullable Object @Nullable [] indexed(ManagedObject object) {
        return object.is(Flag.KEY_ONLY) || !(object.isStored() || object.isPresent()) ? null : object.values();
    }

    private static Collection<Tuple> keysOf(ForeignKey foreignKey, @Nullable Object @Nullable [] values) {
        List<Tuple> keys = values == null ? List.of() : foreignKey.keysIn(values);
        return keys.size() > 1 ? new LinkedHashSet<>(keys) : keys;
    }

    private static boolean isThere(ManagedObject object) {
        return object.isPresent() && !object.is(Flag.GONE) && !object.is(Flag.HIDDEN);
    }

    private static boolean isTarget(ManagedObject object) {
        return object.isEdited() && object.isPresent();
    }

    private static List<Tuple> targetKeysOf(ManagedObject object) {
        List<ForeignKey> referring = object.layout().referringKeys;
        List<Tuple> keys = referring.isEmpty() ? List.of() : new ArrayList<>(referring.size());
        for (int i = 0; i < referring.size(); i++) {
            keys.add(Pending.keyOf(referring.get(i), object));
        }
        return keys;
    }

    private KeyBuckets bucketsOf(ForeignKey foreignKey) {
        return requireNonNull(holders.get(foreignKey));
    }
}
