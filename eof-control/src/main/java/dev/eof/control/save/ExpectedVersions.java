package dev.eof.control.save;

import dev.eof.api.Conflict;
import dev.eof.api.ConflictException;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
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
     */
    private record Expectation(
            ManagedObject object, @Nullable Object[] key, Set<String> texts) {}

    private final SaveParts parts;
    private final Refresher refresher;
    private final @Nullable ExpectedVersions parent;
    private final Map<ManagedObject, Expectation> expected = new LinkedHashMap<>(2);

    /** In the outermost context, the last failure of a check there or below. */
    private @Nullable ConflictException unmet;

    public ExpectedVersions(SaveParts parts, Refresher refresher, @Nullable ExpectedVersions parent) {
        this.parts = parts;
        this.refresher = refresher;
        this.parent = parent;
    }

    /** The version of the stored row that an object shows, beneath any unsaved edits. */
    public String versionOf(ManagedObject object) {
        parts.faults().forReading(object);
        return VersionText.of(object.entity(), storedRowOf(object));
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
    public void expect(ManagedObject object, String text) {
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
        expected.put(object, new Expectation(object, key, Set.of(text)));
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
        // All saves lock the entities in one order.
        Map<Entity, List<Expectation>> byEntity = new TreeMap<>(Comparator.comparingInt(Entity::index));
        expected.forEach((object, expectation) -> byEntity.computeIfAbsent(object.entity(), unused -> new ArrayList<>())
                .add(expectation));
        List<Conflict> conflicts = new ArrayList<>();
        byEntity.forEach((entity, some) -> {
            Map<Tuple, @Nullable Object[]> rows = parts.access()
                    .rowsOf(
                            entity,
                            some.stream().map(Expectation::key).toList(),
                            query -> select.apply(entity, query),
                            parts.access().restrictions());
            for (Expectation each : some) {
                @Nullable Object[] theirs = rows.get(entity.keyOf(each.key));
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
        texts.addAll(expected.getOrDefault(object, nested).texts);
        expected.put(object, new Expectation(object, nested.key, texts));
    }

    public void clear() {
        expected.clear();
    }
}
