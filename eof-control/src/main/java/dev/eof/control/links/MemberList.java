package dev.eof.control.links;

import dev.eof.api.model.ForeignKey;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.ManagedObject;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All the objects that show one key: the content of a to-many that has fired. Its owner holds it, it holds its members,
 * and the {@link LinkIndex} keeps it in step with them.
 */
public final class MemberList {
    private static final int FEWEST_RECENT = 64;

    public final ForeignKey foreignKey;
    public final Tuple key;

    /** Whether the store was not asked, because the owner is new. */
    public final boolean provisional;

    private final Members members;
    private final KeyBuckets buckets;
    private final int generation;
    private boolean doubted;

    /** The members that have lately come, gone, or changed a key or their place, for lists that are derived from this one. */
    private @Nullable Deque<ManagedObject> recent;

    private long changes;
    private @Nullable Follower above;

    MemberList(ForeignKey foreignKey, Tuple key, Members members, boolean provisional, KeyBuckets buckets) {
        this.foreignKey = foreignKey;
        this.key = key;
        this.members = members;
        this.provisional = provisional;
        this.buckets = buckets;
        this.generation = buckets.generation;
    }

    public int size() {
        return members.size();
    }

    /** The members as they are now, in a list that later edits leave alone. Those of an owner's field are in its order. */
    public List<ManagedObject> view() {
        return members.view();
    }

    public boolean contains(ManagedObject object) {
        return object.isListed()
                && object.entity().isKindOf(foreignKey.holder())
                && foreignKey.keysIn(object.values()).contains(key);
    }

    /** False once the store may have members that this lacks, or the reverse. */
    public boolean isComplete() {
        return !doubted && generation == buckets.generation;
    }

    /** Makes the list be loaded again before its next use. */
    public void doubt() {
        doubted = true;
    }

    /** In a nested context, how far this has followed the parent's list. */
    public @Nullable Follower above() {
        return above;
    }

    public void follow(MemberList inParent) {
        above = inParent.newFollower();
    }

    public Follower newFollower() {
        if (recent == null) {
            recent = new ArrayDeque<>(1);
        }
        return new Follower();
    }

    void set(ManagedObject member, boolean included) {
        members.set(member, included);
        changes++;
        if (recent != null) {
            recent.addLast(member);
            // A follower that has missed more changes than there are members does better to start again.
            while (recent.size() > Math.max(FEWEST_RECENT, members.size())) {
                recent.removeFirst();
            }
        }
    }

    /** A reader of this list's changes. The list does not know its readers, so they cost it nothing. */
    public final class Follower {
        private long seen = changes;

        public MemberList list() {
            return MemberList.this;
        }

        /** The members that have changed since the last call, oldest first, or null if there were too many. */
        public @Nullable List<ManagedObject> takeChanges() {
            long missed = changes - seen;
            if (missed == 0) {
                return List.of();
            }
            if (recent == null || missed > recent.size()) {
                return null;
            }
            List<ManagedObject> changed = new ArrayList<>();
            for (Iterator<ManagedObject> newest = recent.descendingIterator(); changed.size() < missed; ) {
                changed.add(newest.next());
            }
            Collections.reverse(changed);
            seen = changes;
            return changed;
        }
    }
}
