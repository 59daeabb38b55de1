package dev.eof.control.loading;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.exchange.ObjectBatch;
import dev.eof.api.exchange.RowPage;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import dev.eof.control.edits.Arrivals;
import dev.eof.control.links.LinkIndex;
import dev.eof.control.objects.IdentityMap;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.objects.Reads;
import dev.eof.control.objects.Scope;
import dev.eof.control.objects.Siblings;
import dev.eof.control.objects.Visibility;
import dev.eof.control.restriction.Restrictions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Objects that enter a context together, through any parents, and become each other's siblings. */
public final class FetchedObjects implements ObjectBatch {
    /** Fewer rows are given their snapshots at once. */
    private static final int LEAST_PAGE = 500;

    /** So many further failures of hooks are attached to the first. */
    private static final int MOST_SUPPRESSED = 10;

    /** Starts the batches of one context. */
    public record Intake(
            Scope scope,
            IdentityMap identities,
            LinkIndex links,
            Arrivals arrivals,
            StoreAccess access,
            @Nullable Intake parent) {

        Intake outermost() {
            return parent == null ? this : parent.outermost();
        }

        /** A batch for what the context loads by itself. */
        FetchedObjects newBatch() {
            return new FetchedObjects(this, Selection.NONE, Delivery.WHOLE);
        }

        /** Loads into the outermost context, as hidden objects, the rows with some keys that only {@code restrictReading} hides. */
        public List<ManagedObject> takeHidden(Entity entity, List<Attribute> attributes, Collection<Tuple> keys) {
            Restrictions hiding = access.restrictions().onlyHiding();
            List<ManagedObject> objects = new ArrayList<>();
            FetchedObjects batch = newBatch();
            for (Entity kind : entity.concreteEntities()) {
                long readAt = System.nanoTime();
                List<@Nullable Object[]> rows = access.rowsWith(
                        kind, attributes, hiding.hidesRowsOf(kind) ? keys : List.of(), hiding.complement());
                if (kind.embedding().isPresent()) {
                    objects.addAll(new EmbeddedObjects(this, kind).takeHidden(rows, batch));
                    continue;
                }
                for (@Nullable Object[] row : rows) {
                    ManagedObject object =
                            batch.show(kind, access.snapshotsOf(kind).record(kind, row, readAt, readAt), row, true);
                    arrivals.hide(object);
                    objects.add(object);
                }
            }
            batch.awaken();
            return objects;
        }
    }

    private final Intake intake;
    private final Selection selection;
    private final Delivery delivery;
    private final @Nullable FetchedObjects above;
    private final Map<Entity, Siblings> groups = new HashMap<>(2);
    private final List<ManagedObject> asleep = new ArrayList<>();
    private final List<EntityRow> discovered = new ArrayList<>(0);
    private @Nullable Consumer<List<EntityRow>> onDiscovery;
    private @Nullable Siblings last;
    private @Nullable ManagedObject lone;
    private boolean empty = true;
    private @Nullable RowPage page;
    private @Nullable Entity paged;

    FetchedObjects(Intake intake, Selection selection, Delivery delivery) {
        this.intake = intake;
        this.selection = selection;
        this.delivery = delivery;
        this.above = intake.parent == null ? null : new FetchedObjects(intake.parent, Selection.NONE, delivery);
    }

    @Override
    public void addAll(List<EntityRow> rows, Snapshots snapshots, long readAt, List<EnterpriseObject> objects) {
        FetchedObjects root = outermost();
        intake.scope.enter();
        try {
            Entity entity = null;
            long horizon = 0;
            for (EntityRow row : rows) {
                if (row.entity() != entity) {
                    entity = row.entity();
                    horizon = intake.access.horizon(entity);
                    root.turnPage(entity, rows.size(), snapshots, readAt, horizon);
                }
                ManagedObject object = root.takeOnPage(row);
                if (object == null) {
                    Snapshot snapshot = snapshots.record(entity, row.values(), readAt, horizon);
                    if (intake.scope.visibility.restricts(entity)
                            && !intake.scope.visibility.mayStandIn(entity, snapshot.values(), row.values())) {
                        snapshot = snapshots.record(entity, row.values(), readAt, readAt);
                    }
                    object = root.takeSelected(row, snapshot, false);
                }
                objects.add(handDown(object, row));
            }
        } finally {
            root.publishPage();
            intake.scope.exit();
        }
    }

    @Override
    public EnterpriseObject add(EntityRow row, Snapshot snapshot, boolean refreshes) {
        return intake.scope.guarded(() -> {
            FetchedObjects root = outermost();
            if (onDiscovery != null
                    && snapshot.values() == row.values()
                    && !row.entity().foreignKeys().isEmpty()
                    && !isLoaded(root.intake.identities.find(row.entity(), row.values()))) {
                discovered.add(row);
            }
            @Nullable Object[] chosen = snapshot.values();
            ManagedObject object = root.takeSelected(row, snapshot, refreshes);
            if (intake.scope.visibility.restricts(row.entity())
                    && !intake.scope.visibility.mayStandIn(row.entity(), chosen, row.values())) {
                // A delegate may keep this snapshot at every fetch, so the object must not wait for another.
                Visibility.passOver(object, chosen);
            }
            return handDown(object, row);
        });
    }

    /** Takes an embedded object of the outermost context that a query has selected. */
    EnterpriseObject addProjected(ManagedObject member, EntityRow row) {
        return handDown(outermost().takeProjected(member), row);
    }

    /** Takes an embedded object into a batch of the outermost context. */
    ManagedObject takeProjected(ManagedObject member) {
        regroup(member);
        member.set(Flag.FAULT, false);
        member.set(Flag.WAITING, false);
        return arrived(member);
    }

    private static boolean isLoaded(@Nullable ManagedObject object) {
        return object != null && !object.is(Flag.KEY_ONLY);
    }

    /** Sets who hears of the rows that are new to the context and its snapshots, and that may belong in lists. */
    void onDiscovery(Consumer<List<EntityRow>> listener) {
        onDiscovery = listener;
    }

    private void reportDiscoveries() {
        if (onDiscovery != null && !discovered.isEmpty()) {
            onDiscovery.accept(List.copyOf(discovered));
            discovered.clear();
        }
    }

    private FetchedObjects outermost() {
        return above == null ? this : above.outermost();
    }

    private EnterpriseObject handDown(ManagedObject outermost, EntityRow row) {
        ManagedObject object = local(outermost);
        selection.mark(object, outermost.row(), row);
        return object.object();
    }

    private ManagedObject local(ManagedObject outermost) {
        return above == null ? outermost : takeFromParent(above.local(outermost));
    }

    /** Starts a page if the rows are many, and no snapshot that exists or could be wanted soon is of use. */
    private void turnPage(Entity entity, int rows, Snapshots snapshots, long readAt, long horizon) {
        publishPage();
        if (entity == paged
                || (paged == null
                        && rows >= LEAST_PAGE
                        && intake.access.maxSnapshotAge(entity).isZero()
                        && snapshots.hasNothingReadSince(entity, horizon))) {
            paged = entity;
            page = snapshots.newPage(entity, readAt);
        }
    }

    private void publishPage() {
        RowPage full = page;
        page = null;
        if (full != null) {
            intake.scope.clearAtClose(full.publish());
        }
    }

    /** Makes the object for a row without a snapshot. Null if there is no page, or the context has the object. */
    private @Nullable ManagedObject takeOnPage(EntityRow row) {
        if (page == null || intake.identities.find(row.entity(), row.values()) != null) {
            return null;
        }
        RowPage current = page;
        ManagedObject object = record(row.entity(), row.values(), current);
        current.add(object.handle(), row.values());
        return arrived(object);
    }

    /** Takes a row that the store has selected, and so found visible. Its snapshot may have other values. */
    private ManagedObject takeSelected(EntityRow row, Snapshot snapshot, boolean refreshes) {
        Entity entity = row.entity();
        if (!intake.scope.visibility.restricts(entity)) {
            return take(entity, snapshot, refreshes);
        }
        @Nullable Object[] values = snapshot.values();
        boolean standsIn = intake.scope.visibility.mayStandIn(entity, values, row.values());
        return show(entity, snapshot, standsIn ? values : row.values(), refreshes);
    }

    /** Gives an object of a restricted entity values that it may show, whatever its snapshot has. */
    private ManagedObject show(Entity entity, Snapshot snapshot, @Nullable Object[] values, boolean refreshes) {
        ManagedObject object = intake.identities.find(entity, values);
        if (object == null) {
            object = record(entity, values, snapshot);
        } else {
            regroup(object);
            object.setSource(snapshot);
            if (!object.isEdited() && (refreshes || !intake.scope.stable || object.is(Flag.FAULT))) {
                intake.arrivals.arrive(object, values);
            }
            object.set(Flag.FAULT, false);
            intake.arrivals.reveal(object);
        }
        if (snapshot.isDeleted()) {
            intake.arrivals.adopt(object, true);
        }
        return arrived(object);
    }

    /** Takes a snapshot into the outermost context. One that is not plainly visible gives a fault, or the object as it is. */
    ManagedObject take(Entity entity, Snapshot snapshot, boolean refreshes) {
        @Nullable Object[] values = snapshot.values();
        if (intake.scope.visibility.restricts(entity)) {
            return intake.scope.visibility.judge(entity, values) == Visibility.Verdict.VISIBLE
                    ? show(entity, snapshot, values, refreshes)
                    : intake.identities.fault(
                            entity,
                            entity.snapshotOf(
                                    entity.primaryKey(),
                                    entity.keyOf(values).toList().toArray()));
        }
        ManagedObject object = intake.identities.find(entity, values);
        if (object == null) {
            object = record(entity, values, snapshot);
            if (snapshot.isDeleted()) {
                intake.arrivals.arrive(object, null);
            }
        } else {
            regroup(object);
            object.setSource(snapshot);
            update(object, refreshes);
        }
        return arrived(object);
    }

    private ManagedObject record(Entity entity, @Nullable Object[] values, Object source) {
        boolean first = empty;
        ManagedObject object = intake.identities.record(
                first ? intake.identities.looseGroup(entity) : groupOf(entity), values, source);
        if (first) {
            empty = false;
            lone = object;
        }
        intake.links.added(object);
        return object;
    }

    ManagedObject takeFromParent(ManagedObject original) {
        ManagedObject object = intake.identities.local(original);
        regroup(object);
        if (original.is(Flag.FAULT) || intake.scope.visibility.rejects(original)) {
            intake.arrivals.adopt(object);
            return object;
        }
        update(object, false);
        return arrived(object);
    }

    private void update(ManagedObject object, boolean refreshes) {
        if (object.is(Flag.FAULT)) {
            intake.arrivals.fill(object);
        } else {
            intake.arrivals.adopt(object, refreshes);
        }
    }

    private ManagedObject arrived(ManagedObject object) {
        if (intake.scope.stable && delivery != Delivery.STREAM) {
            Reads.holdWhenRead(object);
        }
        if (object.object().getClass() == EnterpriseObject.class) {
            // A generic record has no hook, and visiting it again would cost a cache miss.
            object.set(Flag.AWAKE, true);
        } else if (!object.is(Flag.AWAKE)) {
            // If the fetch fails before its hooks run, the object wakes at its first read.
            object.set(Flag.WAITING, true);
            if (delivery != Delivery.IN_TURN) {
                asleep.add(object);
            }
        }
        return object;
    }

    /** An object that arrives by itself stays with the siblings that it had, or with the others that came singly. */
    void regroup(ManagedObject known) {
        if (empty) {
            empty = false;
            lone = known;
        } else {
            groupOf(known.entity()).add(known);
        }
    }

    private Siblings groupOf(Entity entity) {
        ManagedObject first = lone;
        if (first != null) {
            lone = null;
            groupOf(first.entity()).add(first);
        }
        Siblings group = last != null && last.entity() == entity ? last : groups.get(entity);
        Siblings withRoom = group == null ? intake.identities.newGroup(entity) : group.withRoom(true);
        if (withRoom != group) {
            groups.put(entity, withRoom);
        }
        last = withRoom;
        return withRoom;
    }

    @Override
    public void awaken() {
        reportDiscoveries();
        RuntimeException failure = runHooks();
        if (failure != null) {
            throw failure;
        }
    }

    /** Runs every hook, those of parent contexts first, and gives the first failure. */
    private @Nullable RuntimeException runHooks() {
        RuntimeException first = above == null ? null : above.runHooks();
        if (asleep.isEmpty()) {
            return first;
        }
        intake.scope.enter();
        try {
            // A hook that reads the next object must not wake it, or a chain of objects would become a chain of calls.
            asleep.forEach(object -> object.set(Flag.WAITING, false));
            for (int i = 0; i < asleep.size(); i++) {
                try {
                    asleep.get(i).wake(false);
                } catch (RuntimeException e) {
                    if (first == null) {
                        first = e;
                    } else if (first != e && first.getSuppressed().length < MOST_SUPPRESSED) {
                        first.addSuppressed(e);
                    }
                }
            }
            return first;
        } catch (Error e) {
            asleep.forEach(object -> object.set(Flag.WAITING, !object.is(Flag.AWAKE)));
            throw e;
        } finally {
            asleep.clear();
            intake.scope.exit();
        }
    }

    @Override
    public void awaken(EnterpriseObject object) {
        intake.scope.enter();
        try {
            reportDiscoveries();
            wakeFromTheTop(intake.scope.managed(object));
        } finally {
            intake.scope.exit();
        }
    }

    static void wakeFromTheTop(ManagedObject object) {
        Optional.ofNullable(object.inParent()).ifPresent(FetchedObjects::wakeFromTheTop);
        if (!object.is(Flag.FAULT)) {
            object.wake(false);
        }
    }
}
