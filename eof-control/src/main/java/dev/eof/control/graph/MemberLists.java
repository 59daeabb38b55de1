package dev.eof.control.graph;

import static java.util.Objects.requireNonNull;

import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.MembershipLog;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Follows foreign keys backwards, from a target to its holders, and keeps those lists in step with edits and saves. */
public final class MemberLists {
    private record Address(ForeignKey foreignKey, Tuple key) {}

    private final Graph graph;
    private final MembershipLog log;
    private final Map<Address, WeakReference<Members>> loaded = new HashMap<>(2);

    /** The objects that have come to refer to each key since the last save, for lists that fire later. */
    private final Map<Address, Set<ManagedObject>> joined = new HashMap<>(2);

    private final Set<Address> awaitingKeys = new HashSet<>(2);
    private long logPosition;
    private int sweepAt = 1024;

    MemberLists(Graph graph, MembershipLog log) {
        this.graph = graph;
        this.log = log;
        this.logPosition = log.end();
    }

    /** The members of a relationship whose destinations hold the key. Fires it, with those of the owner's siblings. */
    Members of(ManagedObject owner, Relationship relationship) {
        Members known = ifLoaded(owner, relationship);
        if (known != null) {
            return known;
        }
        graph.faults.forWriting(owner);
        ForeignKey foreignKey = relationship.foreignKey();
        int most = Math.max(graph.faults.leastBatch, relationship.batchSize());
        Map<ManagedObject, Tuple> owners = new LinkedHashMap<>();
        Set<Tuple> unsaved = new HashSet<>();
        Siblings.around(owner, sibling -> {
            if (sibling == owner
                    || (sibling.values != null && !sibling.isUnsaved() && ifLoaded(sibling, relationship) == null)) {
                owners.put(sibling, Pending.keyOf(foreignKey, sibling, sibling.values()));
            }
            return owners.size() < most && !owner.isUnsaved();
        });
        if (owner.isUnsaved()) {
            unsaved.addAll(owners.values());
        }
        Map<Tuple, Members> lists = load(foreignKey, new LinkedHashSet<>(owners.values()), unsaved);
        owners.forEach((each, key) -> each.setSlot(relationship, lists.get(key)));
        return requireNonNull(lists.get(owners.get(owner)));
    }

    @Nullable
    Members ifLoaded(ManagedObject owner, Relationship relationship) {
        return owner.slot(relationship) instanceof Members members && (!members.isStale() || graph.isClosed())
                ? members
                : null;
    }

    /** No store is asked about the keys of unsaved owners. */
    private Map<Tuple, Members> load(ForeignKey foreignKey, Set<Tuple> keys, Set<Tuple> unsaved) {
        Map<Tuple, Members> lists = new HashMap<>();
        Map<Tuple, List<ManagedObject>> found = new LinkedHashMap<>();
        for (Tuple key : keys) {
            Members known = find(new Address(foreignKey, key));
            if (known != null && !known.isStale()) {
                lists.put(key, known);
            } else {
                found.put(key, new ArrayList<>());
            }
        }
        Map<Tuple, Members> inParent = graph.parent == null
                ? Map.of()
                : graph.parent.lists.load(foreignKey, knownAbove(found.keySet()), unsaved);
        Batch batch = new Batch(graph);
        found.forEach((key, members) -> Optional.ofNullable(inParent.get(key))
                .ifPresent(theirs -> theirs.view().stream()
                        .map(original -> batch.takeFromParent(original, false))
                        .filter(member -> refersTo(member, foreignKey, key))
                        .forEach(members::add)));
        if (graph.parent == null) {
            fetchHolders(foreignKey, found, unsaved);
        }
        found.forEach((key, stored) -> {
            Members members = new Members(stored, inParent.get(key));
            holders(foreignKey, key).forEach(holder -> members.set(holder, true));
            register(new Address(foreignKey, key), members);
            lists.put(key, members);
        });
        batch.awaken();
        return lists;
    }

    /** The parent has never heard of an object that was inserted here. */
    private Set<Tuple> knownAbove(Set<Tuple> keys) {
        return keys.stream()
                .filter(key -> key.toList().stream()
                        .noneMatch(part -> part instanceof Pending pending
                                && pending.origin().graph() == graph))
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    private void fetchHolders(ForeignKey foreignKey, Map<Tuple, List<ManagedObject>> into, Set<Tuple> unsaved) {
        List<Tuple> keys = into.keySet().stream()
                .filter(key -> !key.hasNull() && !unsaved.contains(key) && !Pending.occursIn(key))
                .toList();
        if (keys.isEmpty()) {
            return;
        }
        Entity holder = foreignKey.holder();
        for (ManagedObject member :
                graph.fetchFromStore(holder, EntityKeys.fetchOf(holder, foreignKey.attributes(), keys))) {
            for (Tuple key : member.present ? foreignKey.keysIn(graph.faults.forWriting(member)) : List.<Tuple>of()) {
                List<ManagedObject> members = into.get(key);
                if (members != null && (members.isEmpty() || members.get(members.size() - 1) != member)) {
                    members.add(member);
                }
            }
        }
    }

    static boolean refersTo(ManagedObject holder, ForeignKey foreignKey, Tuple key) {
        return holder.present
                && (holder.values == null
                        || References.keysIn(holder, foreignKey).contains(key));
    }

    /** The objects that were made to refer to a key since the last save, and still do. */
    public List<ManagedObject> holders(ForeignKey foreignKey, Tuple key) {
        Set<ManagedObject> holders = joined.isEmpty() ? null : joined.get(new Address(foreignKey, key));
        return holders == null
                ? List.of()
                : holders.stream()
                        .filter(holder -> refersTo(holder, foreignKey, key))
                        .toList();
    }

    int countHolders(ForeignKey foreignKey, Tuple key) {
        return joined.getOrDefault(new Address(foreignKey, key), Set.of()).size();
    }

    /** Notes that an object has come to refer to a key, or no longer does. */
    void set(ForeignKey foreignKey, Tuple key, ManagedObject holder, boolean refers) {
        Address address = new Address(foreignKey, key);
        if (refers) {
            joined.computeIfAbsent(address, unused -> new LinkedHashSet<>()).add(holder);
        } else if (joined.containsKey(address)) {
            joined.get(address).remove(holder);
        }
        Members members = find(address);
        if (members != null) {
            members.set(holder, refers);
        }
    }

    /** Marks the lists that others have changed since the last look. */
    void catchUp() {
        if (graph.parent != null) {
            graph.root.lists.catchUp();
        } else if (!graph.stable && log.end() != logPosition) {
            long from = logPosition;
            logPosition = log.end();
            log.since(from).ifPresentOrElse(entries -> entries.forEach(this::markStale), this::markAllStaleHere);
        }
    }

    private void markStale(MembershipLog.Entry entry) {
        Members members =
                entry.origin() == graph.session.lockOwner() ? null : find(new Address(entry.foreignKey(), entry.key()));
        if (members != null) {
            members.markStale();
            graph.root.structureVersion++;
        }
    }

    /** Makes every list of this context be loaded again, from the parent or the store. */
    public void markAllStaleHere() {
        loaded.values().stream()
                .map(WeakReference::get)
                .filter(Objects::nonNull)
                .forEach(Members::markStaleHere);
        loaded.clear();
        awaitingKeys.clear();
        graph.root.structureVersion++;
    }

    /** After a save, files the lists of objects that were new under the keys that they now have. */
    void settleKeys() {
        for (Address old : List.copyOf(awaitingKeys)) {
            awaitingKeys.remove(old);
            Members members = find(old);
            loaded.remove(old);
            if (members != null) {
                register(
                        new Address(
                                old.foreignKey,
                                Tuple.of(old.key.toList().stream()
                                        .map(Pending::settle)
                                        .toArray())),
                        members);
            }
        }
    }

    void forgetChanges() {
        joined.clear();
    }

    private @Nullable Members find(Address address) {
        WeakReference<Members> reference = loaded.isEmpty() ? null : loaded.get(address);
        return reference == null ? null : reference.get();
    }

    private void register(Address address, Members members) {
        if (loaded.size() >= sweepAt) {
            loaded.values().removeIf(reference -> reference.refersTo(null));
            sweepAt = 2 * loaded.size() + 1024;
        }
        Members replaced = find(address);
        if (replaced != null) {
            replaced.markStaleHere();
        }
        loaded.put(address, new WeakReference<>(members));
        if (Pending.occursIn(address.key)) {
            awaitingKeys.add(address);
        }
    }
}
