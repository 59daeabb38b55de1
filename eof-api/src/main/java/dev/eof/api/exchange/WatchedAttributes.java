package dev.eof.api.exchange;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Values;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The attributes that the restrictions of a coordinator's contexts test. A change of one may hide or reveal rows, so the
 * {@link KeyChangeLog} records it as it does a change of a foreign key. Thread-safe.
 */
public final class WatchedAttributes {
    private static final class Watch {
        final Set<Integer> indexes = ConcurrentHashMap.newKeySet();
        final AtomicLong version = new AtomicLong();
        volatile boolean countsInserts;
    }

    private final Map<Entity, Watch> byEntity = new ConcurrentHashMap<>();

    WatchedAttributes() {}

    /** Watches attributes of a concrete entity from now on, and the deletion of its rows. */
    public void add(Entity entity, Collection<Attribute> attributes, boolean insertsToo) {
        Watch watch = byEntity.computeIfAbsent(entity, unused -> new Watch());
        attributes.forEach(attribute -> watch.indexes.add(attribute.index()));
        if (insertsToo) {
            watch.countsInserts = true;
        }
    }

    /** Goes up whenever something that is watched may have happened to a row of a concrete entity. */
    public long versionOf(Entity entity) {
        Watch watch = byEntity.get(entity);
        return watch == null ? 0 : watch.version.get();
    }

    /** Notes a row's change, and tells whether it is watched. It has no values before an insert, or after a delete. */
    boolean note(Entity entity, @Nullable Object @Nullable [] before, @Nullable Object @Nullable [] after) {
        Watch watch = byEntity.get(entity);
        boolean watched = watch != null
                && (after == null
                        || (before == null
                                ? watch.countsInserts
                                : watch.indexes.stream().anyMatch(i -> !Values.equal(before[i], after[i]))));
        if (watch != null && watched) {
            watch.version.incrementAndGet();
        }
        return watched;
    }
}
