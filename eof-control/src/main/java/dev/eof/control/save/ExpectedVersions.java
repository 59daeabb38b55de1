package dev.eof.control.save;

import dev.eof.api.Conflict;
import dev.eof.api.ConflictException;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.exchange.SaveEffects;
import dev.eof.api.exchange.UncommittedSnapshots;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.control.journal.BulkShare;
import dev.eof.control.loading.Refresher;
import dev.eof.control.objects.ManagedObject;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The versions that one context's next save must find in the stores. They are kept apart from the objects' rows, and
 * compared with what the store has, so no refresh or arrival can stand in for the check.
 */
public final class ExpectedVersions {
    /**
     * What is expected of one row.
     *
     * @param key values that hold its key, which the object may lose
     * @param texts several only if nested contexts have expected different ones, of which one must then fail
     * @param reading what the row was before the context's own bulk changes and commands, if any have run
     */
    private record Expectation(
            ManagedObject object,
            @Nullable Object[] key,
            Set<String> texts,
            @Nullable Reading reading) {

        /** A reading counts only while its transaction holds the row's lock. */
        @Nullable
        Reading heldReading() {
            return reading != null && reading.transaction.outcome() == UncommittedSnapshots.Outcome.OPEN
                    ? reading
                    : null;
        }
    }

    /** A row as a transaction found and locked it; null if it was gone. */
    private record Reading(
            UncommittedSnapshots transaction, @Nullable Object @Nullable [] row) {}

    private record Spelled(@Nullable Object[] row, String text) {}

    private final SaveParts parts;
    private final Refresher refresher;
    private final @Nullable ExpectedVersions parent;
    private final Map<ManagedObject, Expectation> expected = new LinkedHashMap<>(2);

    /** In the outermost context, the last failure of a check there or below. */
    private @Nullable ConflictException unmet;

    /** All the objects in one document have its version, which takes a pass over them all to spell. */
    private @Nullable Spelled lastSpelled;

    public ExpectedVersions(SaveParts parts, Refresher refresher, @Nullable ExpectedVersions parent) {
        this.parts = parts;
        this.refresher = refresher;
        this.parent = parent;
    }

    /** The version of the stored row that an object shows, beneath any unsaved edits. */
    public String versionOf(ManagedObject given) {
        ManagedObject object = documentOf(given);
        parts.faults().forReading(object);
        @Nullable Object[] row = storedRowOf(object);
        if (lastSpelled == null || lastSpelled.row != row) {
            lastSpelled = new Spelled(row, VersionText.of(object.entity(), row));
        }
        return lastSpelled.text;
    }

    /** An embedded object has the version of the row that holds it. */
    private ManagedObject documentOf(ManagedObject object) {
        return parts.intake().identities().local(object.document());
    }

    private static @Nullable Object[] storedRowOf(ManagedObject object) {
        if (object.isUnsaved()) {
            throw new IllegalStateException(object + " has no version, since no store has its row. "
                    + (object.isDeleted() ? "It has been deleted." : "Save it first."));
        }
        // A nested object's row holds the unsaved edits of the contexts above.
        for (ManagedObject above = object.inParent(); above != null; above = above.inParent()) {
            if (above.isEdited()) {
                return object.top().row();
            }
        }
        return object.isStored() ? object.row() : object.top().row();
    }

    /** Replaces what this context expects of an object's row. */
    public void expect(ManagedObject given, String text) {
        ManagedObject object = documentOf(given);
        Objects.requireNonNull(text, () -> "The version that is expected of " + object + " is null.");
        Entity entity = object.entity();
        @Nullable Object[] key = storedRowOf(object);
        if (!VersionText.isIntact(text)) {
            throw new IllegalArgumentException("The version that is expected of " + object
                    + " is damaged. Pass the text that versionOf gave, without an ETag's quotes.");
        }
        if (!VersionText.concerns(text, entity, key)) {
            throw new IllegalArgumentException("The version that is expected of " + object
                    + " is that of another entity or row. Pass the text that versionOf gave for this one.");
        }
        catchUp(object, text);
        Expectation earlier = expected.get(object);
        if (earlier == null || !earlier.texts.equals(Set.of(text))) {
            expected.put(object, new Expectation(object, key, Set.of(text), null));
        }
    }

    /** The client may know a newer row than this context. Edits must start from that one, or some would look like none. */
    private void catchUp(ManagedObject object, String text) {
        try {
            parts.faults().forWriting(object);
            if (!object.isEdited() && !text.equals(VersionText.of(object.entity(), storedRowOf(object)))) {
                refresher.refresh(object);
            }
        } catch (ObjectNotFoundException e) {
            // The save reports the object's own row as a conflict.
            if (!e.globalID().equals(object.globalID())) {
                throw e;
            }
        }
    }

    boolean isEmpty() {
        return expected.isEmpty();
    }

    /** The concrete entities of the rows. */
    List<Entity> entities() {
        return expected.keySet().stream().map(ManagedObject::entity).distinct().toList();
    }

    /** Checks without locking, for a save that writes to no store. */
    void check() {
        check((entity, query) -> parts.access().storeOf(entity).select(query, parts.scope().context));
    }

    /** Throws unless each row is as expected. The function reads one of an entity's tables. */
    void check(BiFunction<Entity, Query, Cursor<@Nullable Object[]>> select) {
        List<Conflict> conflicts = new ArrayList<>();
        byEntity(each -> true).forEach((entity, some) -> {
            Map<Tuple, @Nullable Object[]> rows = unreadRows(entity, some, query -> select.apply(entity, query));
            for (Expectation each : some) {
                Reading reading = each.heldReading();
                @Nullable Object[] theirs = reading != null ? reading.row : rows.get(entity.keyOf(each.key));
                if (theirs == null || !each.texts.equals(Set.of(VersionText.of(entity, theirs)))) {
                    conflicts.add(each.object.conflictWith(theirs));
                }
            }
        });
        if (!conflicts.isEmpty()) {
            ConflictException failure = new ConflictException(
                    conflicts, "The expected version is out of date. Show the present state, and edit that.");
            outermost().unmet = failure;
            throw failure;
        }
    }

    /** All saves lock the entities in this order. */
    private Map<Entity, List<Expectation>> byEntity(Predicate<Expectation> which) {
        return expected.values().stream()
                .filter(which)
                .collect(Collectors.groupingBy(
                        each -> each.object.entity(),
                        () -> new TreeMap<>(Comparator.comparingInt(Entity::index)),
                        Collectors.toList()));
    }

    private Map<Tuple, @Nullable Object[]> unreadRows(
            Entity entity, List<Expectation> some, Function<Query, Cursor<@Nullable Object[]>> select) {
        List<@Nullable Object[]> keys = some.stream()
                .filter(each -> each.heldReading() == null)
                .map(Expectation::key)
                .toList();
        return keys.isEmpty()
                ? Map.of()
                : parts.access().rowsOf(entity, keys, select, parts.access().restrictions());
    }

    /** Locks and reads the rows that a bulk change may reach, so that the save does not take it for someone else's. */
    public void beforeBulkChange(Set<Entity> reached) {
        Predicate<Entity> isReached = entity ->
                reached.contains(entity) && parts.access().storeOf(entity).hasTransactions();
        unread(isReached).forEach((entity, some) -> {
            BulkShare share = parts.bulk().shareOf(entity);
            // Only a database holds such a lock. In any other store, the save compares the committed row.
            if (share.store.savePolicy() != null) {
                SaveEffects locks = SaveEffects.of(share.hold.writer());
                read(
                        entity,
                        some,
                        share.hold.snapshots(),
                        query -> locks.selectLocking(query).orElseThrow());
            }
        });
    }

    /** The same for a command that is about to write in a transaction, and so for the contexts above too. */
    public void beforeWritingCommand(UncommittedSnapshots transaction) {
        if (parent != null) {
            parent.beforeWritingCommand(transaction);
        }
        unread(entity -> parts.access().snapshotsOf(entity) == transaction)
                .forEach((entity, some) -> read(
                        entity,
                        some,
                        transaction,
                        query -> parts.access().storeOf(entity).select(query.withLocks(true), parts.scope().context)));
    }

    private Map<Entity, List<Expectation>> unread(Predicate<Entity> among) {
        return byEntity(each ->
                each.heldReading() == null && !each.object.entity().isReadOnly() && among.test(each.object.entity()));
    }

    private void read(
            Entity entity,
            List<Expectation> some,
            UncommittedSnapshots transaction,
            Function<Query, Cursor<@Nullable Object[]>> select) {
        Map<Tuple, @Nullable Object[]> rows = unreadRows(entity, some, select);
        for (Expectation each : some) {
            Reading reading = new Reading(transaction, rows.get(entity.keyOf(each.key)));
            expected.put(each.object, new Expectation(each.object, each.key, each.texts, reading));
        }
    }

    /** Whether a failure is that of a check, which no further attempt would pass. */
    public boolean isUnmet(ConflictException failure) {
        return failure.equals(outermost().unmet);
    }

    private ExpectedVersions outermost() {
        return parent == null ? this : parent.outermost();
    }

    /** Ends the expectations after a save. Those of a nested context become its parent's, since no store is written yet. */
    void saved() {
        if (parent != null) {
            expected.values().forEach(parent::receive);
        }
        clear();
    }

    private void receive(Expectation nested) {
        ManagedObject object = Objects.requireNonNullElse(nested.object.inParent(), nested.object);
        Set<String> texts = new HashSet<>(nested.texts);
        Expectation earlier = expected.getOrDefault(object, nested);
        texts.addAll(earlier.texts);
        expected.put(object, new Expectation(object, nested.key, texts, earlier.reading));
    }

    public void clear() {
        expected.clear();
    }
}
