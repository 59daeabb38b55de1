package dev.eof.control.links;

import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import dev.eof.control.objects.ManagedObject;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Objects by a key that they show, held weakly. An object is not taken out when its key changes: each look tests what
 * it finds, and a sweep now and then drops the rest.
 */
final class KeyBuckets {
    private static final int FIRST_SWEEP = 1024;

    /** From so many keys on, the map no longer stays in the processor's cache during a fetch. */
    private static final int MANY_KEYS = 200;

    private static final int RECENT_SLOTS = 4096;

    private static final class Bucket {
        /** The key's value, if it has only one. */
        final @Nullable Object value;

        final ArrayList<WeakReference<ManagedObject>> handles = new ArrayList<>(1);

        /** Whether some object has left, and so may be here in vain, or twice if it came back. */
        boolean disturbed;

        @Nullable
        WeakReference<MemberList> list;

        Bucket(Tuple key) {
            this.value = key.size() == 1 ? key.get(0) : null;
        }
    }

    /** Goes up when all the lists here become incomplete. */
    int generation;

    private final BiPredicate<ManagedObject, Tuple> shows;
    private final Map<Tuple, Bucket> buckets = new HashMap<>();
    private @Nullable Bucket @Nullable [] recent;
    private long untilSweep = FIRST_SWEEP;

    KeyBuckets(BiPredicate<ManagedObject, Tuple> shows) {
        this.shows = shows;
    }

    /** Adds an object that has just come to show a key, and gives that key's list if it has one. */
    @Nullable
    MemberList add(Tuple key, ManagedObject object) {
        Bucket bucket = bucketFor(key);
        bucket.handles.add(object.handle());
        sweepIfDue();
        return listIn(bucket);
    }

    /** Notes that an object no longer shows a key, and gives that key's list if it has one. */
    @Nullable
    MemberList left(Tuple key) {
        Bucket bucket = buckets.get(key);
        if (bucket != null) {
            bucket.disturbed = true;
        }
        return listIn(bucket);
    }

    List<ManagedObject> get(Tuple key) {
        Bucket bucket = buckets.get(key);
        return bucket == null ? List.of() : tidy(key, bucket);
    }

    /** At least the number of objects that show a key. */
    int estimate(Tuple key) {
        Bucket bucket = buckets.get(key);
        return bucket == null ? 0 : bucket.handles.size();
    }

    @Nullable
    MemberList list(Tuple key) {
        return listIn(buckets.get(key));
    }

    void register(MemberList list) {
        Bucket bucket = bucketFor(list.key);
        Optional.ofNullable(listIn(bucket)).ifPresent(MemberList::doubt);
        bucket.list = new WeakReference<>(list);
        sweepIfDue();
    }

    private Bucket bucketFor(Tuple key) {
        if (buckets.size() < MANY_KEYS || key.size() > 1) {
            return buckets.computeIfAbsent(key, Bucket::new);
        }
        recent = recent == null ? new Bucket[RECENT_SLOTS] : recent;
        int slot = key.hashCode() & (RECENT_SLOTS - 1);
        Bucket bucket = recent[slot];
        if (bucket == null || !Values.equal(bucket.value, key.get(0))) {
            bucket = buckets.computeIfAbsent(key, Bucket::new);
            recent[slot] = bucket;
        }
        return bucket;
    }

    private void sweepIfDue() {
        if (--untilSweep > 0) {
            return;
        }
        untilSweep = FIRST_SWEEP;
        recent = null;
        buckets.entrySet().removeIf(entry -> {
            Bucket bucket = entry.getValue();
            if (bucket.disturbed) {
                tidy(entry.getKey(), bucket);
            } else {
                bucket.handles.removeIf(handle -> handle.refersTo(null));
            }
            untilSweep += 3L * (1 + bucket.handles.size());
            return bucket.handles.isEmpty() && listIn(bucket) == null;
        });
    }

    private List<ManagedObject> tidy(Tuple key, Bucket bucket) {
        List<ManagedObject> objects = new ArrayList<>(bucket.handles.size());
        Set<ManagedObject> seen = bucket.disturbed ? new HashSet<>() : null;
        bucket.handles.removeIf(handle -> {
            ManagedObject object = handle.get();
            return object == null
                    || (seen != null && !(shows.test(object, key) && seen.add(object)))
                    || !objects.add(object);
        });
        bucket.disturbed = false;
        return objects;
    }

    private static @Nullable MemberList listIn(@Nullable Bucket bucket) {
        return bucket == null || bucket.list == null ? null : bucket.list.get();
    }
}
