package dev.eof.control.bulk;

import static java.util.Objects.requireNonNull;

import dev.eof.api.LockException;
import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.exchange.KeyDigests;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Changes and removes objects by rewriting their {@linkplain Homes homes}. A bulk change first notes all the objects that it
 * means. Each home is then read under a lock, edited at every depth, and written once with one new version.
 */
final class HomeRewriter implements AutoCloseable {
    /** What becomes of each object in a noted home, the home itself included. */
    @FunctionalInterface
    interface Edit {
        /** Gives the same array to leave the object alone, another to change it, and null to remove it. */
        @Nullable
        Object @Nullable [] apply(Entity kind, @Nullable Object[] row);
    }

    private final BulkWriter writer;
    private final RowRules rules;
    private final RowSet homes = new RowSet();

    /** The fields in which objects were chosen by their keys, and each again with a hash of what it held then. */
    private final KeyDigests pinned = new KeyDigests();

    /** The updates of embedded objects that the homes at hand are to get. */
    private final Map<Entity, List<ObjectChange>> inner = new LinkedHashMap<>();

    private @Nullable Object lastPinned;
    private @Nullable Tuple lastPinnedKey;

    HomeRewriter(BulkWriter writer) {
        this.writer = writer;
        this.rules = writer.rules;
    }

    /** Notes an object that the edit will know by its values. */
    void note(EntityRow row) {
        Homes.forEachCandidate(row, homes::add);
    }

    /** Notes an embedded object that the edit will know by its key. That may be a position, so its field must not change. */
    void pin(EntityRow row) {
        EmbeddedLayout layout = layoutOf(row.entity());
        @Nullable Object[] owner = (@Nullable Object[]) requireNonNull(row.values()[layout.home]);
        if (layout.embedding.owner().embedding().isPresent()) {
            pin(new EntityRow(layout.embedding.owner(), owner));
            return;
        }
        Tuple key = layout.embedding.owner().keyOf(owner);
        Object field = layout.storedIn(owner);
        if (field != lastPinned || !key.equals(lastPinnedKey)) {
            lastPinned = field;
            lastPinnedKey = key;
            note(row);
            if (pinned.add(layout.entity, key)) {
                pinned.add(layout.entity, withHash(key, field));
            } else {
                requireAsPinned(layout, owner);
            }
        }
    }

    private void requireAsPinned(EmbeddedLayout layout, @Nullable Object[] home) {
        Tuple key = layout.embedding.owner().keyOf(home);
        if (pinned.has(layout.entity, key) && !pinned.has(layout.entity, withHash(key, layout.storedIn(home)))) {
            throw LockException.aborted("Someone else changed " + layout.embedding + " during a bulk change.", null);
        }
    }

    private static Tuple withHash(Tuple key, @Nullable Object field) {
        return Tuple.of(Stream.concat(key.toList().stream(), Stream.of(Values.hash(field)))
                .toArray());
    }

    /** Rewrites the noted homes. One that the edit removes is left for the caller to delete. */
    void rewrite(Edit edit) {
        homes.keys.forEachBatch((kind, keys) -> writer.reader.byKey(kind, keys, rows -> {
            List<ObjectChange> changes = new ArrayList<>();
            for (@Nullable Object[] row : rows) {
                kind.embeddings().forEach(embedding -> requireAsPinned(layoutOf(embedding.entity()), row));
                @Nullable Object[] after = edited(kind, row, edit, writer.survivors.watches(kind, row));
                if (after != null && after != row) {
                    if (kind.isReadOnly()) {
                        throw rules.refusal(kind, row, null, kind + " is read-only");
                    }
                    rules.advanceVersion(kind, after);
                    changes.add(ObjectChange.update(kind, row, after));
                }
            }
            inner.values().forEach(writer::admitEmbedded);
            inner.clear();
            writer.updateRestricted(changes);
        }));
    }

    private @Nullable Object @Nullable [] edited(Entity kind, @Nullable Object[] row, Edit edit, boolean watched) {
        @Nullable Object[] after = edit.apply(kind, row);
        if (after == null) {
            return null;
        }
        if (after != row && kind.embedding().isPresent()) {
            inner.computeIfAbsent(kind, unused -> new ArrayList<>()).add(ObjectChange.update(kind, row, after));
        }
        for (Embedding embedding : kind.embeddings()) {
            List<Object> elements = editedField(layoutOf(embedding.entity()), row, edit, watched);
            if (elements != null) {
                after = after.clone();
                after[embedding.field().index()] = embedding.relationship().isToMany()
                        ? elements
                        : elements.stream().findFirst().orElse(null);
            }
        }
        return after;
    }

    /** The new elements of an owner's field, or null if the edit leaves them all alone. */
    private @Nullable List<Object> editedField(
            EmbeddedLayout layout, @Nullable Object[] owner, Edit edit, boolean watched) {
        List<@Nullable Object[]> members = Homes.membersOf(layout, owner);
        List<ObjectChange> kept = new ArrayList<>();
        IntStream.Builder positions = IntStream.builder();
        for (int i = 0; i < members.size(); i++) {
            @Nullable Object[] after = edited(layout.entity, members.get(i), edit, watched);
            if (after != null) {
                kept.add(ObjectChange.update(layout.entity, members.get(i), after));
                positions.add(i);
            }
        }
        if (kept.size() == members.size() && kept.stream().allMatch(each -> each.base() == each.values())) {
            return null;
        }
        layout.embedding.uniqueKeys().forEach(key -> requireUnique(layout, key, kept));
        if (watched && kept.size() < members.size()) {
            writer.survivors.note(layout.embedding, owner, positions.build().toArray());
        }
        return kept.stream()
                .map(each -> each.base() == each.values()
                        ? requireNonNull(each.base()[layout.element])
                        : layout.elementOf(each.values()))
                .toList();
    }

    /** As in a save, duplicates that were there before do not count. */
    private void requireUnique(EmbeddedLayout layout, List<Attribute> key, List<ObjectChange> members) {
        int[] indexes = Attribute.indexes(key);
        Map<Tuple, Boolean> isNew = new HashMap<>();
        for (ObjectChange member : members) {
            Tuple value = Tuple.pick(member.values(), indexes);
            boolean changed = !value.equals(Tuple.pick(member.base(), indexes));
            Boolean other = value.hasNull() ? null : isNew.putIfAbsent(value, changed);
            if (other != null && (other || changed)) {
                throw rules.refusal(
                        layout.entity,
                        member.base(),
                        key.get(0).name(),
                        "another object in the same " + layout.embedding + " has this value");
            }
        }
    }

    private EmbeddedLayout layoutOf(Entity embedded) {
        return requireNonNull(rules.layoutOf(embedded).embedded);
    }

    @Override
    public void close() {
        homes.close();
    }
}
