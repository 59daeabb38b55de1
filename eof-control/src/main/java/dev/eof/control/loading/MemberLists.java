package dev.eof.control.loading;

import static java.util.Objects.requireNonNull;

import dev.eof.api.FetchSpecification;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.KeyChangeLog;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.value.Tuple;
import dev.eof.control.edits.ObjectStates;
import dev.eof.control.links.LinkIndex;
import dev.eof.control.links.MemberList;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.objects.Pending;
import dev.eof.control.objects.Scope;
import dev.eof.control.objects.Siblings;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Follows foreign keys backwards, from an owner to its members, and loads the lists that the index then keeps in step. */
public final class MemberLists {
    /** Where a list's members come from, besides the objects that the context has. */
    private enum Source {
        /** Nowhere, because the owner is new. */
        NOWHERE,
        STORE,
        /** The store, whose rows replace the snapshots. */
        STORE_AFRESH
    }

    private final Scope scope;
    private final FetchedObjects.Intake intake;
    private final LinkIndex links;
    private final ObjectStates states;
    private final Faults faults;
    private final LogReader logReader;
    private final EmbeddedMembers embedded;
    private final @Nullable MemberLists parent;

    public MemberLists(
            FetchedObjects.Intake intake,
            ObjectStates states,
            Faults faults,
            KeyChangeLog log,
            @Nullable MemberLists parent) {
        this.scope = intake.scope();
        this.intake = intake;
        this.links = intake.links();
        this.states = states;
        this.faults = faults;
        this.parent = parent;
        this.embedded = new EmbeddedMembers(intake, faults);
        this.logReader = new LogReader(intake, states, log, parent == null ? null : parent.logReader);
    }

    /** Takes in what others have done to the lists since the last look. */
    public void catchUp() {
        logReader.catchUp();
    }

    /** What keeps the loaded objects, and so the lists, to the context's restrictions. */
    public RestrictionKeeper restrictionKeeper() {
        return logReader.keeper;
    }

    /** Tells the outermost context that these entries of the log are its own. */
    public void skipOwn(KeyChangeLog.Span entries) {
        logReader.skip(entries);
    }

    /** The members that hold an owner's key. Fires the list, with those of the owner's siblings. */
    public MemberList of(ManagedObject owner, ForeignKey foreignKey, int batchSize) {
        catchUp();
        if (foreignKey.isEmbedding()) {
            if (parent != null) {
                // A nested context's edit of the owner does not keep the objects above from following its row.
                intake.outermost().arrivals().adopt(owner.top());
            }
            embedded.catchUp(owner, foreignKey);
        }
        Tuple key = keyOf(foreignKey, owner);
        Source source = sourceFor(foreignKey, owner, key);
        MemberList known = ifLoaded(foreignKey, key, source);
        if (known == null && source == Source.NOWHERE) {
            known = load(foreignKey, Set.of(key), source).get(key);
        }
        if (known != null) {
            links.hold(owner, known);
            return known;
        }

        // An owner that is a fault fires first, together with its siblings, whose lists can then come along.
        if (owner.is(Flag.FAULT) && owner.isPresent()) {
            faults.tryFiring(owner);
        }
        int most = Math.max(faults.leastBatch, batchSize);
        Map<ManagedObject, Tuple> owners = new LinkedHashMap<>();
        Siblings.around(owner, sibling -> lacksList(sibling, foreignKey), count -> count < most)
                .forEach(each -> owners.put(each, Pending.keyOf(foreignKey, each)));
        Map<Tuple, MemberList> lists = load(foreignKey, new LinkedHashSet<>(owners.values()), source);
        owners.forEach((each, itsKey) -> links.hold(each, requireNonNull(lists.get(itsKey))));
        return requireNonNull(lists.get(key));
    }

    /** The members that hold a key, for which there may be no owner at hand. */
    public MemberList of(ForeignKey foreignKey, Tuple key) {
        catchUp();
        return requireNonNull(load(foreignKey, Set.of(key), Source.STORE).get(key));
    }

    /** Whether the objects at hand are all that hold an owner's key, so that no request could find another. */
    public boolean isKnown(ManagedObject owner, ForeignKey foreignKey) {
        catchUp();
        Tuple key = keyOf(foreignKey, owner);
        return sourceFor(foreignKey, owner, key) == Source.NOWHERE || isKnown(foreignKey, key);
    }

    private boolean isKnown(ForeignKey foreignKey, Tuple key) {
        return ifLoaded(foreignKey, key, Source.STORE) != null || (parent != null && parent.isKnown(foreignKey, key));
    }

    /** Loads the lists of many owners at once. The outermost context asks the store even for those that it has. */
    public void reload(ForeignKey foreignKey, Map<Tuple, ManagedObject> owners) {
        reload(foreignKey, owners, parent == null ? Source.STORE_AFRESH : Source.STORE);
    }

    /** Loads the lists of many owners from the store, here and in every context above. */
    void refresh(ForeignKey foreignKey, Map<Tuple, ManagedObject> owners) {
        reload(foreignKey, owners, Source.STORE_AFRESH);
    }

    private void reload(ForeignKey foreignKey, Map<Tuple, ManagedObject> owners, Source source) {
        catchUp();
        Set<Tuple> keys = new LinkedHashSet<>();
        owners.forEach((key, owner) -> {
            if (sourceFor(foreignKey, owner, key) != Source.NOWHERE) {
                keys.add(key);
            }
        });
        load(foreignKey, keys, source).forEach((key, list) -> links.hold(requireNonNull(owners.get(key)), list));
    }

    /** Makes an owner's lists come from the store again. */
    void doubtListsOf(ManagedObject owner) {
        for (ForeignKey foreignKey : owner.layout().referringKeys) {
            Tuple key = Pending.keyOf(foreignKey, owner);
            for (MemberLists level = this; level != null; level = level.parent) {
                level.links.doubt(foreignKey, key);
            }
        }
    }

    /** After a save, files the lists of an object that was new under the keys that it has now. */
    public void refile(ManagedObject owner) {
        for (ForeignKey foreignKey : owner.layout().referringKeys) {
            MemberList old = links.listHeldBy(owner, foreignKey);
            if (old != null && parent != null) {
                // The list must be made again to follow the parent's, which takes no request while the owner is new.
                old.doubt();
            } else if (old != null && old.provisional) {
                Tuple key = Pending.keyOf(foreignKey, owner);
                // Rows may already have referred to a key that the program chose, but not to one that the save made.
                links.hold(
                        owner,
                        links.newList(foreignKey, key, listedHolders(foreignKey, key), !Pending.occursIn(old.key)));
            }
        }
    }

    /** The key by which members refer to an owner. A saved primary key needs no fault to fire. */
    public Tuple keyOf(ForeignKey foreignKey, ManagedObject owner) {
        if (!foreignKey.refersToPrimaryKey() || owner.isUnsaved()) {
            faults.forReading(owner);
        }
        return Pending.keyOf(foreignKey, owner);
    }

    /** The objects at hand, here or above, that show a key, as this context's own. It includes deleted ones, and fetches nothing. */
    public List<ManagedObject> holdersAtHand(ForeignKey foreignKey, Tuple key) {
        track(foreignKey);
        if (parent == null) {
            return links.holders(foreignKey, key);
        }
        FetchedObjects batch = intake.newBatch();
        Set<ManagedObject> holders = new LinkedHashSet<>();
        parent.holdersAtHand(foreignKey, key).stream()
                .filter(ManagedObject::isListed)
                .forEach(original -> holders.add(batch.takeFromParent(original)));
        batch.awaken();
        holders.addAll(links.holders(foreignKey, key));
        holders.forEach(intake.arrivals()::adopt);
        return holders.stream()
                .filter(holder -> holder.isStored() || holder.isPresent())
                .filter(holder -> foreignKey.keysIn(holder.values()).contains(key))
                .toList();
    }

    /** About the number of {@link #holdersAtHand}, at no cost. */
    public int estimate(ForeignKey foreignKey, Tuple key) {
        track(foreignKey);
        return links.estimate(foreignKey, key) + (parent == null ? 0 : parent.estimate(foreignKey, key));
    }

    private boolean lacksList(ManagedObject owner, ForeignKey foreignKey) {
        MemberList list = links.listHeldBy(owner, foreignKey);
        return !owner.is(Flag.FAULT) && !owner.isUnsaved() && (list == null || !list.isComplete() || list.provisional);
    }

    /** A new owner has members in the store only if its key has been there: it is inserted again, or replaces another. */
    private Source sourceFor(ForeignKey foreignKey, ManagedObject owner, Tuple key) {
        if (key.hasNull() || Pending.occursIn(key)) {
            return Source.NOWHERE;
        }
        if (!owner.isUnsaved() || owner.top().snapshot() != null) {
            return Source.STORE;
        }
        MemberLists root = this;
        while (root.parent != null) {
            root = root.parent;
        }
        Entity target = foreignKey.target();
        ManagedObject former = foreignKey.refersToPrimaryKey()
                ? root.intake
                        .identities()
                        .findKindOf(
                                target,
                                target.snapshotOf(
                                        target.primaryKey(), key.toList().toArray()))
                : null;
        return former == null || former.is(Flag.KEY_ONLY) ? Source.NOWHERE : Source.STORE;
    }

    private @Nullable MemberList ifLoaded(ForeignKey foreignKey, Tuple key, Source source) {
        MemberList list = links.list(foreignKey, key);
        return list != null && (scope.isClosed() || isCurrent(list, source)) ? list : null;
    }

    /** In a nested context, this also takes in the changes of the parent's list. */
    private boolean isCurrent(MemberList list, Source source) {
        if (!list.isComplete() || source == Source.STORE_AFRESH || (list.provisional && source != Source.NOWHERE)) {
            return false;
        }
        MemberList.Follower above = list.above();
        if (above == null || parent == null) {
            return true;
        }
        List<ManagedObject> changed = parent.isCurrent(above.list(), source) ? above.takeChanges() : null;
        if (changed == null) {
            return false;
        }
        if (!changed.isEmpty()) {
            FetchedObjects batch = intake.newBatch();
            for (ManagedObject original : changed) {
                if (above.list().contains(original)) {
                    batch.takeFromParent(original);
                } else {
                    Optional.ofNullable(intake.identities().counterpartOf(original))
                            .ifPresent(intake.arrivals()::adopt);
                }
            }
            batch.awaken();
        }
        return true;
    }

    private Map<Tuple, MemberList> load(ForeignKey foreignKey, Set<Tuple> keys, Source source) {
        track(foreignKey);
        Map<Tuple, MemberList> lists = new HashMap<>();
        Map<Tuple, List<ManagedObject>> found = new LinkedHashMap<>();
        for (Tuple key : keys) {
            MemberList known = ifLoaded(foreignKey, key, source);
            if (known != null) {
                lists.put(key, known);
            } else {
                found.put(key, new ArrayList<>());
            }
        }
        Map<Tuple, MemberList> inParent = parent == null ? Map.of() : parent.load(foreignKey, found.keySet(), source);
        FetchedObjects batch = intake.newBatch();
        if (parent != null) {
            if (foreignKey.isEmbedding()) {
                // A member that takes a newer row can bring others along, which must not happen while they are copied.
                inParent.values().forEach(list -> list.view().forEach(parent.intake.arrivals()::adopt));
            }
            found.forEach((key, members) -> {
                requireNonNull(inParent.get(key))
                        .view()
                        .forEach(original -> members.add(batch.takeFromParent(original)));
                links.holders(foreignKey, key).forEach(intake.arrivals()::adopt);
                members.removeIf(member -> !member.isListed()
                        || !foreignKey.keysIn(member.values()).contains(key));
            });
        } else if (source != Source.NOWHERE && foreignKey.isEmbedding()) {
            embedded.addStored(foreignKey, found, batch);
        } else if (source != Source.NOWHERE) {
            fetchMembers(foreignKey, found, source == Source.STORE_AFRESH);
        }
        found.forEach((key, members) -> {
            MemberList list =
                    links.newList(foreignKey, key, withOthers(foreignKey, key, members), source == Source.NOWHERE);
            Optional.ofNullable(inParent.get(key)).ifPresent(list::follow);
            lists.put(key, list);
        });
        batch.awaken();
        return lists;
    }

    /**
     * Sorts the rows that the store has for some keys by the keys that their objects show. An unedited object on which
     * the two disagree is out of date, and is read again.
     */
    private void fetchMembers(ForeignKey foreignKey, Map<Tuple, List<ManagedObject>> into, boolean afresh) {
        List<Tuple> keys = into.keySet().stream().filter(key -> !key.hasNull()).toList();
        if (keys.isEmpty()) {
            return;
        }
        FetchSpecification<?> rows = EntityKeys.fetchOf(foreignKey.holder(), foreignKey.attributes(), keys);
        boolean noneAtHand = !foreignKey.isList() && holdersOf(foreignKey, keys) == 0;
        List<ManagedObject> fetched = intake.access().fetch(foreignKey.holder(), afresh ? rows.refreshing() : rows);
        if (noneAtHand && holdersOf(foreignKey, keys) == fetched.size()) {
            // Every object is new to the context, so the index has sorted them already.
            try {
                keys.forEach(key -> into.put(key, listedHolders(foreignKey, key)));
            } finally {
                // The index holds them weakly, so until here nothing else keeps them from the collector.
                Reference.reachabilityFence(fetched);
            }
            return;
        }
        Set<ManagedObject> suspects = new LinkedHashSet<>(sort(foreignKey, fetched, into));
        into.forEach((key, members) -> suspects.addAll(others(foreignKey, key, members)));
        suspects.removeIf(object -> object.isEdited() || !object.isStored() || (scope.stable && !afresh));
        if (!suspects.isEmpty()) {
            faults.refetch(suspects);
            into.values().forEach(List::clear);
            sort(foreignKey, fetched, into);
        }
    }

    private int holdersOf(ForeignKey foreignKey, List<Tuple> keys) {
        return keys.stream().mapToInt(key -> links.estimate(foreignKey, key)).sum();
    }

    /** Adds each object to the lists whose keys it shows, and gives those that show none. */
    private static List<ManagedObject> sort(
            ForeignKey foreignKey, List<ManagedObject> objects, Map<Tuple, List<ManagedObject>> into) {
        List<ManagedObject> strays = new ArrayList<>();
        for (ManagedObject object : objects) {
            boolean placed = false;
            for (Tuple key : object.isListed() ? foreignKey.keysIn(object.values()) : List.<Tuple>of()) {
                List<ManagedObject> members = into.get(key);
                if (members != null && (members.isEmpty() || members.get(members.size() - 1) != object)) {
                    members.add(object);
                    placed = true;
                }
            }
            if (!placed) {
                strays.add(object);
            }
        }
        return strays;
    }

    private List<ManagedObject> withOthers(ForeignKey foreignKey, Tuple key, List<ManagedObject> members) {
        members.addAll(others(foreignKey, key, members));
        return members;
    }

    /** The listed objects that show a key, besides some that are known to. */
    private List<ManagedObject> others(ForeignKey foreignKey, Tuple key, List<ManagedObject> members) {
        if (links.estimate(foreignKey, key) == members.size()) {
            return List.of();
        }
        List<ManagedObject> others = listedHolders(foreignKey, key);
        others.removeAll(new HashSet<>(members));
        return others;
    }

    private List<ManagedObject> listedHolders(ForeignKey foreignKey, Tuple key) {
        List<ManagedObject> holders = new ArrayList<>(links.holders(foreignKey, key));
        holders.removeIf(holder -> !holder.isListed());
        return holders;
    }

    /** Starts to index a foreign key. That costs one pass over the objects that hold it. */
    public void track(ForeignKey foreignKey) {
        if (!links.isTracked(foreignKey)) {
            catchUp();
            List<ManagedObject> objects = intake.identities().storedObjects(each -> each.isKindOf(foreignKey.holder()));
            objects.forEach(intake.arrivals()::adopt);
            states.edited().stream()
                    .filter(object -> !object.isStored() && object.entity().isKindOf(foreignKey.holder()))
                    .forEach(objects::add);
            links.track(foreignKey, objects);
        }
    }
}
