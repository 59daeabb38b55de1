package dev.eof.control.loading;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import dev.eof.control.edits.Alignment;
import dev.eof.control.edits.Projections;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Projection;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Finds the outermost context's embedded objects for rows that a query gave. They come from their <i>documents</i>, the
 * objects that hold them in the end, which an ordinary fetch loads. An instance serves one batch of rows.
 */
final class EmbeddedObjects {
    private final FetchedObjects.Intake root;
    private final Entity entity;
    private final EmbeddedLayout layout;
    private final Entity documentEntity;
    private final Map<Tuple, ManagedObject> documents = new HashMap<>();

    EmbeddedObjects(FetchedObjects.Intake intake, Entity entity) {
        this.root = intake.outermost();
        this.entity = entity;
        this.layout = requireNonNull(intake.scope().layoutOf(entity).embedded);
        this.documentEntity = layout.embedding.outermost();
    }

    /** Adds an object to a batch for each row, except those that an edited or stable document does not show. */
    List<EnterpriseObject> take(List<EntityRow> rows, FetchSpecification<?> specification, FetchedObjects batch) {
        boolean afresh = specification.refreshesRefetchedObjects() || specification.locksObjects();
        Set<Tuple> lacking = new LinkedHashSet<>();
        for (EntityRow row : rows) {
            if (afresh || !isAtHand(documentKeyOf(row.values()))) {
                lacking.add(documentKeyOf(row.values()));
            }
        }
        load(lacking, all -> specification.locksObjects() ? all.locking() : afresh ? all.refreshing() : all);
        if (!afresh && !root.scope().stable) {
            // The query has read the field just now, so a document that has another is out of date.
            Set<Tuple> behind = new LinkedHashSet<>();
            rows.stream()
                    .filter(row -> !isShownAsStored(row.values()))
                    .forEach(row -> behind.add(documentKeyOf(row.values())));
            load(behind, FetchSpecification::refreshing);
        }
        List<EnterpriseObject> objects = new ArrayList<>(rows.size());
        Set<ManagedObject> taken = new HashSet<>();
        for (EntityRow row : rows) {
            ManagedObject object = objectFor(row.values(), taken);
            if (object != null && !object.isHidden() && taken.add(object)) {
                objects.add(batch.addProjected(object, row));
            }
        }
        return objects;
    }

    /** The objects for some rows that only {@code restrictReading} hides, perhaps with their documents. */
    List<ManagedObject> takeHidden(List<@Nullable Object[]> rows, FetchedObjects batch) {
        Set<Tuple> keys = new LinkedHashSet<>();
        rows.forEach(row -> keys.add(documentKeyOf(row)));
        load(keys, FetchSpecification::refreshing);
        keys.removeAll(documents.keySet());
        root.takeHidden(documentEntity, documentEntity.primaryKey(), keys).forEach(this::keep);
        Set<ManagedObject> taken = new LinkedHashSet<>();
        rows.forEach(row -> Optional.ofNullable(objectFor(row, taken))
                .map(batch::takeProjected)
                .ifPresent(taken::add));
        return List.copyOf(taken);
    }

    private void keep(ManagedObject document) {
        documents.put(documentEntity.keyOf(document.row()), document);
    }

    private Tuple documentKeyOf(@Nullable Object[] row) {
        return Tuple.of(entity.keyOf(row)
                .toList()
                .subList(0, documentEntity.primaryKey().size())
                .toArray());
    }

    private boolean isAtHand(Tuple key) {
        if (documents.containsKey(key)) {
            return true;
        }
        ManagedObject known = root.identities()
                .findKindOf(
                        documentEntity,
                        documentEntity.snapshotOf(
                                documentEntity.primaryKey(), key.toList().toArray()));
        if (known == null
                || known.needsLoading()
                || root.access().storeOf(documentEntity).locksEveryFetch()) {
            return false;
        }
        root.arrivals().adopt(known);
        documents.put(key, known);
        return true;
    }

    private void load(Collection<Tuple> keys, UnaryOperator<FetchSpecification<?>> how) {
        if (!keys.isEmpty()) {
            root.access()
                    .fetch(
                            documentEntity,
                            how.apply(EntityKeys.fetchOf(documentEntity, documentEntity.primaryKey(), keys)))
                    .forEach(this::keep);
        }
    }

    private boolean isShownAsStored(@Nullable Object[] row) {
        Projection projection = projectionFor(layout.embedding, row);
        return projection != null && hasElement(projection.memberAt(entity, row), row);
    }

    private boolean hasElement(@Nullable ManagedObject member, @Nullable Object[] row) {
        return member != null && Values.equal(member.row()[layout.element], row[layout.element]);
    }

    /** Where the document differs from the store's, an object without a key need not be at the row's position. */
    private @Nullable ManagedObject objectFor(@Nullable Object[] row, Set<ManagedObject> taken) {
        Projection projection = projectionFor(layout.embedding, row);
        ManagedObject there = projection == null ? null : projection.memberAt(entity, row);
        if (projection == null
                || hasElement(there, row)
                || !layout.embedding.key().isEmpty()
                || !layout.embedding.relationship().isToMany()) {
            return there;
        }
        Object element = requireNonNull(row[layout.element]);
        return projection.members().stream()
                .filter(member -> projection.has(member) && !taken.contains(member) && hasElement(member, row))
                .findFirst()
                .orElse(
                        there != null
                                        && Alignment.likeness(
                                                        layout, requireNonNull(there.row()[layout.element]), element)
                                                > 0
                                ? there
                                : null);
    }

    private @Nullable Projection projectionFor(Embedding embedding, @Nullable Object[] row) {
        Embedding outer = embedding.owner().embedding().orElse(null);
        Projection around = outer == null ? null : projectionFor(outer, row);
        ManagedObject owner = outer == null
                ? documents.get(documentKeyOf(row))
                : around == null ? null : around.memberAt(entity, row);
        return owner == null ? null : root.arrivals().projections.of(owner, embedding);
    }

    /** The outermost context's object for a saved one of another tree of contexts, given its instance of the owner, loaded. */
    static ManagedObject counterpartOf(
            ManagedObject other, Entity entity, ManagedObject owner, FetchedObjects.Intake intake) {
        Projection projection = intake.outermost()
                .arrivals()
                .projections
                .of(owner, entity.embedding().orElseThrow());
        int position = Projections.positionAmong(other, EmbeddedLayout.elementsOf(projection.stored()));
        if (position < 0) {
            throw new ObjectNotFoundException(other.globalID());
        }
        return projection.members().get(position);
    }
}
