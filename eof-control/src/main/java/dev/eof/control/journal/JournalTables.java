package dev.eof.control.journal;

import static java.util.Objects.requireNonNull;

import dev.eof.api.ConstraintException;
import dev.eof.api.Qualifier;
import dev.eof.api.exchange.SaveEffects;
import dev.eof.api.internal.SystemTables;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreTransaction;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import dev.eof.control.store.OpenStore;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads and writes the rows of the journal and of the markers, in any store. */
final class JournalTables {
    /** The ID of the marker that stays in every store that has shared a save, so that using it starts recovery. */
    static final String SHARED = "shared";

    /** Characters in one row, which keeps a row well below the size that any store takes. */
    private static final int PART_LENGTH = 500_000;

    /** So many IDs fit into one query on any store. */
    private static final int MOST_SKIPPED = 200;

    final Entity journal;
    final Entity marker;

    /** A journal entry, whole. */
    record Entry(OpenStore store, String id, int format, Instant created, String changes) {}

    JournalTables() {
        ModelGroup system = ModelGroup.parse(SystemTables.MODEL);
        this.journal = system.entity(SystemTables.JOURNAL);
        this.marker = system.entity(SystemTables.MARKER);
    }

    List<ObjectChange> insertionOf(Entry entry) {
        List<ObjectChange> parts = new ArrayList<>();
        String text = entry.changes;
        for (int start = 0; start < text.length(); start += PART_LENGTH) {
            String part = text.substring(start, Math.min(text.length(), start + PART_LENGTH));
            parts.add(ObjectChange.insert(
                    journal, new Object[] {entry.id, parts.size(), entry.format, entry.created, part}));
        }
        return parts;
    }

    List<ObjectChange> markerFor(String id, OpenStore journalStore) {
        return List.of(ObjectChange.insert(
                marker, new Object[] {id, journalStore.models().get(0).name()}));
    }

    /** A store's entries, less those with some IDs. That takes one request, and one more for each entry of several parts. */
    List<Entry> entries(OpenStore store, Set<String> except, Function<Query, Cursor<@Nullable Object[]>> select) {
        Set<Tuple> skipped =
                except.stream().limit(MOST_SKIPPED).map(id -> Tuple.of(id)).collect(Collectors.toSet());
        Condition wanted = skipped.isEmpty()
                ? Condition.always()
                : new Condition.Not(new Condition.In(journal.primaryKey().subList(0, 1), skipped));
        List<Entry> entries = new ArrayList<>();
        partsById(wanted, select).forEach((id, parts) -> {
            @Nullable Object[] first = parts.get(0);
            // One scan might meet only some parts of an entry that is committed meanwhile.
            boolean whole =
                    Values.equal(first[1], 0) && String.valueOf(first[4]).length() < PART_LENGTH;
            if (!except.contains(id)) {
                Optional.ofNullable(
                                whole
                                        ? parts
                                        : partsById(hasId(journal, id), select).get(id))
                        .ifPresent(all -> entries.add(joined(store, id, all)));
            }
        });
        return entries;
    }

    List<Entry> entries(OpenStore store, Set<String> except) {
        return entries(store, except, query -> store.store().select(query, null));
    }

    private Map<String, List<@Nullable Object[]>> partsById(
            Condition condition, Function<Query, Cursor<@Nullable Object[]>> select) {
        return select.apply(Query.of(journal.table(), journal.attributes(), condition)).toList().stream()
                .sorted((a, b) -> Values.compare(a[1], b[1]))
                .collect(Collectors.groupingBy(part -> String.valueOf(part[0])));
    }

    private static Entry joined(OpenStore store, String id, List<@Nullable Object[]> parts) {
        @Nullable Object[] first = parts.get(0);
        String text = parts.stream().map(part -> String.valueOf(part[4])).collect(Collectors.joining());
        return new Entry(store, id, (Integer) requireNonNull(first[2]), (Instant) requireNonNull(first[3]), text);
    }

    /** The model whose store has each marked save's journal entry, by the ID of the save. */
    Map<String, String> markers(OpenStore store) {
        Map<String, String> markers = new HashMap<>();
        Query all = Query.of(marker.table(), marker.attributes(), Condition.always());
        store.store()
                .select(all, null)
                .toList()
                .forEach(row -> markers.put(String.valueOf(row[0]), String.valueOf(row[1])));
        return markers;
    }

    /** The keys of the journal's or the markers' rows for a save, as last committed. */
    List<@Nullable Object[]> keys(OpenStore store, Entity table, String id) {
        return store.store()
                .select(keysOf(table, id), null)
                .map(row -> table.snapshotOf(table.primaryKey(), row))
                .toList();
    }

    static Query keysOf(Entity table, String id) {
        return Query.of(table.table(), table.primaryKey(), hasId(table, id));
    }

    private static Condition hasId(Entity table, String id) {
        return new Condition.Compare(table.primaryKey().get(0), Qualifier.Operator.EQUAL, id);
    }

    /**
     * Whether the row of an insert is in a store for good. A replicated store shows rows that a failover may still take
     * back, so this writes the row's first column after the key as it is, and waits for that to commit.
     */
    static boolean confirmPresent(OpenStore store, ObjectChange insert) {
        @Nullable Object[] without = insert.values().clone();
        without[insert.entity().primaryKey().size()] = null;
        return commit(store, List.of(ObjectChange.update(insert.entity(), without, insert.values())));
    }

    /** Whether a save's entry is gone for good. A read could miss a commit that is on its way; an insert waits for it. */
    boolean confirmAbsent(OpenStore store, String id) {
        List<ObjectChange> probe = insertionOf(new Entry(store, id, JournalFormat.VERSION, Instant.EPOCH, "probe"));
        try {
            return commit(store, transaction -> transaction.write(probe) && transaction.write(deletionOf(probe)));
        } catch (ConstraintException present) {
            return false;
        }
    }

    static List<ObjectChange> deletionOf(List<ObjectChange> inserts) {
        return inserts.stream()
                .map(insert -> ObjectChange.delete(insert.entity(), insert.values()))
                .toList();
    }

    /** Writes in a transaction of their own. False if a row was not there, as when someone else has just deleted it. */
    static boolean commit(OpenStore store, List<ObjectChange> changes) {
        return commit(store, transaction -> transaction.write(changes));
    }

    /** Deletes the rows of some inserts. One row may take just one request, whose failure leaves it there or gone. */
    static boolean remove(OpenStore store, List<ObjectChange> inserts) {
        return commit(store, transaction -> {
            if (inserts.size() == 1) {
                SaveEffects.of(transaction).willWriteOneRow();
            }
            return transaction.write(deletionOf(inserts));
        });
    }

    private static boolean commit(OpenStore store, Predicate<StoreTransaction> writes) {
        StoreTransaction transaction = store.store().beginSave(null);
        try {
            boolean written = writes.test(transaction);
            if (written) {
                transaction.commit();
            }
            return written;
        } finally {
            transaction.rollback();
        }
    }

    boolean delete(OpenStore store, Entity table, String id) {
        List<ObjectChange> rows = keys(store, table, id).stream()
                .map(key -> ObjectChange.delete(table, key))
                .toList();
        return !rows.isEmpty() && commit(store, rows);
    }
}
