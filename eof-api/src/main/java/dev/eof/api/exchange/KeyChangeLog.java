package dev.eof.api.exchange;

import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Values;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A bounded record of the rows that have come, gone or changed a key by which relationships join. It holds only keys:
 * values arrive through the snapshots. Each context reads it when it next needs a list. Thread-safe.
 */
public final class KeyChangeLog {
    private static final int CAPACITY = 8192;

    /** Something that lists must take into account. */
    public sealed interface Entry {}

    /**
     * One row has changed.
     *
     * @param keys laid out as a snapshot, with only the primary key and the foreign keys
     * @param exists false if the row is gone
     */
    public record RowChanged(Entity entity, @Nullable Object[] keys, boolean exists) implements Entry {}

    /** Any list of these entities' objects may have gained or lost members. */
    public record MembersUnknown(Collection<Entity> entities) implements Entry {}

    /** The positions of some consecutive entries, from the first to after the last. */
    public record Span(long start, long end) {}

    private final Deque<Entry> entries = new ArrayDeque<>();
    private final AtomicLong end = new AtomicLong();
    private final AtomicLong deletions = new AtomicLong();
    private final Map<Entity, AtomicLong> versionsByRoot = new ConcurrentHashMap<>();
    private final WatchedAttributes watched = new WatchedAttributes();

    KeyChangeLog() {}

    /** The further attributes whose changes are logged. */
    public WatchedAttributes watched() {
        return watched;
    }

    /** The position after the last entry. */
    public long end() {
        return end.get();
    }

    /** Goes up with each entry, and also when a row is gone that no list could hold. */
    public long version() {
        return end.get() + deletions.get();
    }

    /** Goes up when a row of an entity or its relatives is saved, whichever values changed, or is found to be gone. */
    public long versionOf(Entity entity) {
        return counterOf(entity).get();
    }

    private AtomicLong counterOf(Entity entity) {
        return versionsByRoot.computeIfAbsent(entity.root(), unused -> new AtomicLong());
    }

    /** Logs the rows of a commit, after their snapshots have been updated. */
    public Span saved(List<SavedRow> rows) {
        List<Entry> touched = new ArrayList<>();
        for (SavedRow row : rows) {
            ObjectChange change = row.change();
            counterOf(change.entity()).incrementAndGet();
            if (change.kind() == ObjectChange.Kind.DELETE) {
                deletions.incrementAndGet();
            }
            boolean exists = change.kind() != ObjectChange.Kind.DELETE;
            @Nullable Object[] before = change.kind() == ObjectChange.Kind.UPDATE ? change.base() : null;
            if (watched.note(change.entity(), before, exists ? change.values() : null)
                    || matters(change.entity(), before, change.values())) {
                touched.add(entry(change.entity(), change.values(), exists));
            }
        }
        Set<Entity> embedded = new HashSet<>();
        for (SavedRow row : rows) {
            ObjectChange change = row.change();
            addEmbedded(
                    change.entity(),
                    change.kind() == ObjectChange.Kind.UPDATE ? change.base() : null,
                    change.values(),
                    embedded);
        }
        if (!embedded.isEmpty()) {
            touched.add(unknown(embedded));
        }
        return touched.isEmpty() ? new Span(0, 0) : append(touched);
    }

    /** Logs rows that a refreshing fetch has read, and that lists which were loaded earlier may lack. */
    public Span discovered(List<EntityRow> rows) {
        return append(rows.stream()
                .map(row -> entry(row.entity(), row.values(), true))
                .toList());
    }

    /** Logs a snapshot's change. The earlier values are null if the row may have changed in any way. */
    void rowChanged(Entity entity, @Nullable Object @Nullable [] before, Snapshot snapshot) {
        if (snapshot.isDeleted()) {
            counterOf(entity).incrementAndGet();
            deletions.incrementAndGet();
        }
        if (watched.note(entity, before, snapshot.isDeleted() ? null : snapshot.values())
                || matters(entity, snapshot.isDeleted() ? null : before, snapshot.values())) {
            append(List.of(entry(entity, snapshot.values(), !snapshot.isDeleted())));
        }
        if (!entity.embeddings().isEmpty()) {
            Set<Entity> embedded = new HashSet<>();
            addEmbedded(entity, snapshot.isDeleted() ? null : before, snapshot.values(), embedded);
            if (!embedded.isEmpty()) {
                append(List.of(unknown(embedded)));
            }
        }
    }

    /** Collects the entities that are embedded in a row's changed fields, at any depth. No row before means any change. */
    private static void addEmbedded(
            Entity owner, @Nullable Object @Nullable [] before, @Nullable Object @Nullable [] after, Set<Entity> into) {
        for (Embedding embedding : owner.embeddings()) {
            int field = embedding.field().index();
            if ((before == null || after == null || !Values.equal(before[field], after[field]))
                    && into.add(embedding.entity())) {
                addEmbedded(embedding.entity(), null, null, into);
            }
        }
    }

    private Entry unknown(Collection<Entity> entities) {
        entities.forEach(entity -> counterOf(entity).incrementAndGet());
        entities.forEach(entity -> watched.note(entity, null, null));
        return new MembersUnknown(entities);
    }

    /** Makes every context fetch its lists of some entities' objects again. */
    public void membersUnknown(Collection<Entity> entities) {
        Set<Entity> all = new HashSet<>();
        entities.forEach(entity -> addEmbedded(entity, null, null, all));
        all.addAll(entities);
        append(List.of(unknown(all)));
    }

    private static boolean matters(Entity entity, @Nullable Object @Nullable [] before, @Nullable Object[] after) {
        for (ForeignKey key : entity.foreignKeys()) {
            if (before == null || key.differs(before, after)) {
                return true;
            }
        }
        for (ForeignKey key : entity.referringKeys()) {
            if (before == null
                    || (!key.refersToPrimaryKey() && !key.keyOf(before).equals(key.keyOf(after)))) {
                return true;
            }
        }
        return false;
    }

    private static Entry entry(Entity entity, @Nullable Object[] values, boolean exists) {
        @Nullable Object[] keys = new Object[values.length];
        entity.primaryKey().forEach(attribute -> keys[attribute.index()] = values[attribute.index()]);
        for (ForeignKey key : entity.foreignKeys()) {
            key.attributes().forEach(attribute -> keys[attribute.index()] = values[attribute.index()]);
        }
        return new RowChanged(entity, keys, exists);
    }

    private synchronized Span append(List<Entry> more) {
        for (Entry entry : more) {
            if (entries.size() == CAPACITY) {
                entries.removeFirst();
            }
            entries.addLast(entry);
        }
        long start = end.getAndAdd(more.size());
        return new Span(start, start + more.size());
    }

    /** The entries from a position on, oldest first; empty if some are no longer kept, so that anything may have changed. */
    public synchronized Optional<List<Entry>> since(long position) {
        long missed = end.get() - position;
        if (missed > entries.size()) {
            return Optional.empty();
        }
        List<Entry> recent = new ArrayList<>();
        for (Iterator<Entry> newest = entries.descendingIterator(); recent.size() < missed; ) {
            recent.add(newest.next());
        }
        Collections.reverse(recent);
        return Optional.of(recent);
    }
}
