package dev.eof.control.save;

import static java.util.Objects.requireNonNull;

import dev.eof.api.Conflict;
import dev.eof.api.ConflictException;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.Embedding;
import dev.eof.api.value.Values;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.Awaiting;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.objects.Pending;
import dev.eof.control.objects.Projection;
import dev.eof.control.objects.Reads;
import dev.eof.control.objects.Visibility;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Writes the edits of embedded objects into their owners' fields, within the step of a save to the stores. From then on
 * the save is one of the owners alone. Afterwards, the objects get their rows from what was written.
 */
final class Folds {
    /** One owner's field, with the objects that it is to hold. */
    private static final class Fold {
        final Projection projection;
        final Set<ManagedObject> arriving = new LinkedHashSet<>();
        List<ManagedObject> members = List.of();

        @Nullable
        Object[] ownerValues = {};

        Fold(Projection projection) {
            this.projection = projection;
        }
    }

    private final SaveParts parts;

    /** By how deep the objects are embedded. */
    private final TreeMap<Integer, Map<Projection, Fold>> levels = new TreeMap<>();

    Folds(SaveParts parts) {
        this.parts = parts;
    }

    /** It may run again after further edits. A nested context has no use for it, since its parent gets the objects themselves. */
    void apply() {
        levels.clear();
        parts.edited().forEach(this::note);
        // An object in one field may refer to the key of one in another, so all keys come before any field is written.
        for (Fold fold : all()) {
            if (fold.projection.owner.isPresent()
                    && !fold.projection.layout.embedding.key().isEmpty()) {
                EmbeddedKeys.fillIn(parts, fold.projection.layout, membersOf(fold));
            }
        }
        for (Integer depth = levels.isEmpty() ? null : levels.lastKey();
                depth != null;
                depth = levels.lowerKey(depth)) {
            requireNonNull(levels.get(depth)).values().forEach(this::write);
        }
    }

    /** Whether an edit of this object can call for a fold. */
    static boolean concerns(ManagedObject object) {
        return object.layout().embedded != null || !object.entity().embeddings().isEmpty();
    }

    private void note(ManagedObject object) {
        for (Embedding embedding : object.entity().embeddings()) {
            if (object.isPresent()
                    && (!object.isStored()
                            || object.change().written().has(embedding.field().index()))) {
                foldOf(object, embedding);
            }
        }
        if (object.layout().embedded != null) {
            notePlaces(object);
        }
    }

    /** Notes where an object was saved, and where it is now. */
    private void notePlaces(ManagedObject object) {
        Embedding embedding = object.entity().embedding().orElseThrow();
        Projection saved = object.projection();
        if (saved != null && object.isStored()) {
            foldOf(saved.owner, embedding);
        }
        ManagedObject owner = object.isPresent() ? EmbeddedKeys.ownerOf(parts, object) : null;
        if (owner != null) {
            foldOf(owner, embedding).arriving.add(object);
        }
    }

    private Fold foldOf(ManagedObject owner, Embedding embedding) {
        try {
            parts.faults().forWriting(owner);
        } catch (ObjectNotFoundException e) {
            throw new ConflictException(List.of(owner.conflictWith(null)));
        }
        Projection projection = parts.intake().arrivals().projections.of(owner, embedding);
        int depth = 0;
        for (Embedding outer = embedding;
                outer != null;
                outer = outer.owner().embedding().orElse(null)) {
            depth++;
        }
        return levels.computeIfAbsent(depth, unused -> new LinkedHashMap<>()).computeIfAbsent(projection, Fold::new);
    }

    private void write(Fold fold) {
        Projection projection = fold.projection;
        ManagedObject owner = projection.owner;
        EmbeddedLayout layout = projection.layout;
        if (!owner.isPresent()) {
            return;
        }
        List<ManagedObject> members = membersOf(fold);
        List<?> elements =
                members.stream().map(member -> elementOf(member, layout)).toList();

        int field = layout.embedding.field().index();
        @Nullable Object[] values = owner.values().clone();
        Object former = owner.isStored() ? owner.row()[field] : null;
        if (Values.equal(elements, EmbeddedLayout.elementsOf(former))) {
            values[field] = former;
        } else if (layout.embedding.relationship().isToMany()) {
            values[field] = Awaiting.ifNeeded(elements);
        } else {
            values[field] = elements.isEmpty() ? null : Awaiting.ifNeeded(elements.get(0));
        }
        fold.members = members;
        fold.ownerValues = values;
        if (!Values.equal(values[field], owner.values()[field])) {
            // The projection knows what the edits started from, so the owner need not have shown its field to anyone.
            // But setting a to-one displaces whatever has arrived there, which the program must have seen.
            boolean displaces =
                    !layout.embedding.relationship().isToMany() && !members.containsAll(projection.members());
            if (!displaces && projection.agreesWith(owner.rowIfStored())) {
                Reads.note(owner, field);
            }
            parts.editor().write(owner, values, AttributeSet.of(field));
        }
        if (owner.layout().embedded != null) {
            notePlaces(owner);
        }
    }

    private static List<ManagedObject> membersOf(Fold fold) {
        Projection projection = fold.projection;
        List<ManagedObject> members = new ArrayList<>(fold.arriving);
        projection.members().stream()
                .filter(member -> projection.has(member) && !member.isEdited() && !fold.arriving.contains(member))
                .forEach(members::add);
        members.sort(Projection.byRank(projection.layout));
        return members;
    }

    private static Object elementOf(ManagedObject member, EmbeddedLayout layout) {
        return member.isEdited()
                ? layout.elementOf(Pending.settleAll(member.layout(), member.values()))
                : requireNonNull(member.row()[layout.element]);
    }

    /** Throws for the conflicts that comparing the owners' rows in the store would not show. */
    void requireNoConflicts() {
        Map<ManagedObject, Conflict> conflicts = new LinkedHashMap<>();
        for (Fold fold : all()) {
            ManagedObject owner = fold.projection.owner;
            if (owner.layout().embedded == null
                    && owner.isStored()
                    && parts.access().comparesRows(owner.entity())) {
                @Nullable Object[] newest = parts.faults().newestRow(owner);
                if (newest == null || !fold.projection.agreesWith(newest) || !fold.projection.agreesWith(owner.row())) {
                    boolean shown = newest != null
                            && parts.scope().visibility.judge(owner.entity(), newest) == Visibility.Verdict.VISIBLE;
                    conflicts.put(owner, owner.conflictWith(shown ? newest : null));
                }
            }
        }
        for (Fold fold : all()) {
            if (isOverfull(fold) || isBehindItsEmbeddedOwner(fold.projection)) {
                ManagedObject document = fold.projection.owner.document();
                conflicts.putIfAbsent(document, document.conflictWith(document.rowIfStored()));
            }
        }
        for (ManagedObject object :
                conflicts.isEmpty() && !levels.isEmpty() ? parts.edited() : List.<ManagedObject>of()) {
            if (object.layout().embedded != null && object.isStored()) {
                boolean gone = object.is(Flag.GONE) && object.isPresent();
                if (gone || !Reads.overwritten(object).isEmpty()) {
                    conflicts.put(object, object.conflictWith(gone ? null : object.row()));
                }
            }
        }
        if (!conflicts.isEmpty()) {
            throw new ConflictException(List.copyOf(conflicts.values()));
        }
    }

    /** Undo or a rollback can bring an object back into a field for one, which is no longer empty. */
    private static boolean isOverfull(Fold fold) {
        return fold.members.size() > 1
                && !fold.projection.layout.embedding.relationship().isToMany();
    }

    /** The outer field may have followed the document before the first edit of an inner one that had not. */
    private boolean isBehindItsEmbeddedOwner(Projection projection) {
        ManagedObject owner = projection.owner;
        return owner.projection() != null
                && owner.isStored()
                && !projection.agreesWith(owner.row())
                && parts.access().comparesRows(owner.document().entity());
    }

    /** The outermost first. */
    private List<Fold> all() {
        return levels.values().stream()
                .flatMap(level -> level.values().stream())
                .toList();
    }

    /** Gives the embedded objects their saved rows, once their owners have theirs. */
    void saved(List<ManagedObject> objects) {
        for (ManagedObject object : objects) {
            if (object.layout().embedded != null && !object.isPresent()) {
                parts.states().withdraw(object, Pending.settleAll(object.layout(), object.values()));
                object.setSource(null);
            }
        }
        for (Fold fold : all()) {
            ManagedObject owner = fold.projection.owner;
            if (owner.isStored() && owner.isPresent()) {
                saved(fold, owner.row());
            }
        }
    }

    private void saved(Fold fold, @Nullable Object[] ownerRow) {
        Projection projection = fold.projection;
        EmbeddedLayout layout = projection.layout;
        Object stored = layout.storedIn(Pending.settleAll(projection.owner.layout(), fold.ownerValues));
        List<?> elements = EmbeddedLayout.elementsOf(stored);
        for (int i = 0; i < elements.size(); i++) {
            ManagedObject member = fold.members.get(i);
            @Nullable Object[] row = layout.rowOf(ownerRow, i, elements.get(i));
            row[layout.identity] = member.values()[layout.identity];
            row[layout.rank] = member.values()[layout.rank];
            parts.states().saved(member, row, projection);
        }
        // The store may have altered what was written, so the next look compares the two.
        projection.set(new Object[0], stored, fold.members);
    }
}
