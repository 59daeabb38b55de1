package dev.eof.control;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A listing whose objects are all in memory.
 *
 * @param <T> the objects
 */
final class HeldListing<T extends EnterpriseObject> implements Listing<T> {
    private final ObjectDataSource<T> source;
    private final @Nullable DetailDataSource<T> relationship;
    private final Arrangement arrangement;

    /** Every object that the source has given, in its order. Like {@link #arranged}, it keeps those that have left. */
    private final List<T> all;

    private final Set<EnterpriseObject> known;

    /** The objects that have yet to be filtered and sorted in, because they have only just come or are away. */
    private final Set<T> unplaced;

    /** The members of the relationship that the source's auxiliary qualifier has turned down. */
    private final Set<T> excluded = new HashSet<>();

    /** Saved objects that were deleted at the time of the fetch, and are back. */
    private final Set<EnterpriseObject> restored = new HashSet<>();

    private Set<T> members = Set.of();
    private List<T> arranged = new ArrayList<>();
    private List<T> visible = List.of();

    private HeldListing(
            ObjectDataSource<T> source,
            @Nullable DetailDataSource<T> relationship,
            Arrangement arrangement,
            Collection<T> objects) {
        this.source = source;
        this.relationship = relationship;
        this.arrangement = arrangement;
        this.all = new ArrayList<>(objects);
        this.known = new HashSet<>(objects);
        this.unplaced = new LinkedHashSet<>(objects);
        catchUp();
    }

    static <T extends EnterpriseObject> HeldListing<T> empty(ObjectDataSource<T> source, Arrangement arrangement) {
        return new HeldListing<>(source, null, arrangement, List.of());
    }

    /** Fetches the source's objects, and adds some that it cannot know of. */
    static <T extends EnterpriseObject> HeldListing<T> fetch(
            ObjectDataSource<T> source, Arrangement arrangement, Collection<T> unsaved) {
        if (source instanceof DetailDataSource<T> details) {
            return new HeldListing<>(source, details, arrangement, List.of());
        }
        List<T> objects = new ArrayList<>(source.fetchObjects());
        objects.addAll(unsaved);
        return new HeldListing<>(source, null, arrangement, objects);
    }

    HeldListing<T> rearranged(Arrangement next) {
        return new HeldListing<>(source, relationship, next, all);
    }

    boolean followsRelationship() {
        return relationship != null;
    }

    /** The objects before the group's own filter. */
    List<T> unfiltered() {
        return all.stream()
                .filter(object -> isPresent(object) && !excluded.contains(object))
                .toList();
    }

    @Override
    public long size() {
        return visible.size();
    }

    @Override
    public List<T> range(long from, int length) {
        return visible.subList((int) Math.min(size(), from), (int) Math.min(size(), from + length));
    }

    @Override
    public long indexOf(T object) {
        return visible.indexOf(object);
    }

    @Override
    public void placeInSource(T object, long index) {
        if (relationship != null && showsSavedOrder() && index < visible.size()) {
            relationship.moveBefore(object, visible.get((int) index));
        }
    }

    @Override
    public void insert(T object, long index) {
        T previous = index == 0 ? null : visible.get((int) index - 1);
        for (List<T> list : List.of(all, arranged)) {
            list.remove(object);
            list.add(previous == null ? 0 : list.indexOf(previous) + 1, object);
        }
        known.add(object);
        catchUp();
    }

    @Override
    public void remove(List<T> objects) {
        // What leaves a source without being deleted or unrelated cannot come back by an undo.
        Set<T> dropped = new HashSet<>(objects);
        dropped.removeIf(object -> relationship != null || !Listing.exists(object));
        all.removeIf(dropped::contains);
        arranged.removeIf(dropped::contains);
        catchUp();
    }

    @Override
    public void note(List<EnterpriseObject> deleted, List<EnterpriseObject> back) {
        back.stream().filter(object -> !known.contains(object)).forEach(restored::add);
    }

    @Override
    public boolean catchUp() {
        if (relationship != null) {
            members = new LinkedHashSet<>(relationship.members());
            members.stream().filter(known::add).forEach(member -> admit(member, all.size()));
        } else if (!restored.isEmpty()) {
            admitRestored();
        }
        restored.clear();
        List<T> due = unplaced.stream().filter(this::isPresent).toList();
        if (!due.isEmpty()) {
            place(due);
        }
        if (relationship != null && relationship.isOrdered()) {
            followOrder();
        }
        visible = arranged.stream().filter(this::isPresent).toList();
        return true;
    }

    /** Whether it shows the members of an ordered relationship in the relationship's own order. */
    private boolean showsSavedOrder() {
        return relationship != null
                && relationship.isOrdered()
                && arrangement.orderings().isEmpty();
    }

    private void followOrder() {
        Map<T, Integer> positions = new HashMap<>();
        members.forEach(member -> positions.put(member, positions.size()));
        Comparator<T> byPosition = Comparator.comparing(each -> positions.getOrDefault(each, positions.size()));
        all.sort(byPosition);
        if (showsSavedOrder()) {
            arranged.sort(byPosition);
        }
    }

    private boolean isPresent(T object) {
        return Listing.exists(object) && (relationship == null || members.contains(object));
    }

    private void admit(T object, int index) {
        all.add(index, object);
        unplaced.add(object);
    }

    /** Only the source can tell whether such an object is one of its own, and which one it follows. */
    private void admitRestored() {
        T previous = null;
        for (T object : source.fetchObjects()) {
            if (restored.contains(object) && known.add(object)) {
                admit(object, previous == null ? 0 : all.indexOf(previous) + 1);
            }
            previous = known.contains(object) ? object : previous;
        }
    }

    private void place(List<T> due) {
        List<T> wanted = relationship == null ? due : relationship.narrow(due);
        List<T> passing = arrangement.qualifier().filter(wanted);
        arranged = arranged.isEmpty() ? arrangement.sorted(passing) : merged(new HashSet<>(passing));
        due.forEach(unplaced::remove);
        if (wanted.size() < due.size()) {
            excluded.addAll(due);
            wanted.forEach(excluded::remove);
        }
    }

    /** Sorts newcomers in, and leaves the others in their order even if their values have changed. */
    private List<T> merged(Set<T> newcomers) {
        Set<T> placed = new HashSet<>(arranged);
        Map<T, Integer> ranks = new HashMap<>();
        Deque<T> waiting = new ArrayDeque<>();
        for (T object : arrangement.sorted(all.stream()
                .filter(each -> newcomers.contains(each) || (placed.contains(each) && isPresent(each)))
                .toList())) {
            ranks.put(object, ranks.size());
            if (newcomers.contains(object)) {
                waiting.add(object);
            }
        }
        List<T> merged = new ArrayList<>();
        for (T object : arranged) {
            while (!waiting.isEmpty() && requireNonNull(ranks.get(waiting.peek())) < ranks.getOrDefault(object, -1)) {
                merged.add(waiting.remove());
            }
            merged.add(object);
        }
        merged.addAll(waiting);
        return merged;
    }
}
