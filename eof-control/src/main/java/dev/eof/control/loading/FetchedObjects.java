package dev.eof.control.loading;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.exchange.ObjectBatch;
import dev.eof.api.exchange.RowPage;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.model.Entity;
import dev.eof.control.edits.Arrivals;
import dev.eof.control.links.LinkIndex;
import dev.eof.control.objects.IdentityMap;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.objects.Reads;
import dev.eof.control.objects.Scope;
import dev.eof.control.objects.Siblings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Objects that enter a context together, through any parents, and become each other's siblings. */
public final class FetchedObjects implements ObjectBatch {
    /** Fewer rows are given their snapshots at once. */
    private static final int LEAST_PAGE = 500;

    /** Starts the batches of one context. */
    public record Intake(
            Scope scope,
            IdentityMap identities,
            LinkIndex links,
            Arrivals arrivals,
            StoreAccess access,
            @Nullable Intake parent) {

        /** A batch for what the context loads by itself. */
        FetchedObjects newBatch() {
            return new FetchedObjects(this, Selection.NONE, Delivery.WHOLE);
        }
    }

    private final Intake intake;
    private final Selection selection;
    private final Delivery delivery;
    private final @Nullable FetchedObjects above;
    private final Map<Entity, Siblings> groups = new HashMap<>(2);
    private final List<ManagedObject> asleep = new ArrayList<>();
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
                    object = root.take(entity, snapshots.record(entity, row.values(), readAt, horizon), false);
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
        return intake.scope.guarded(() -> handDown(outermost().take(row.entity(), snapshot, refreshes), row));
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
        current.add(object.handle());
        return arrived(object);
    }

    /** Takes a row into the outermost context. */
    ManagedObject take(Entity entity, Snapshot snapshot, boolean refreshes) {
        @Nullable Object[] values = snapshot.values();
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
        if (original.is(Flag.FAULT)) {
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
        } else if (!object.is(Flag.AWAKE) && delivery == Delivery.IN_TURN) {
            object.set(Flag.WAITING, true);
        } else if (!object.is(Flag.AWAKE)) {
            asleep.add(object);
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
        if (above != null) {
            above.awaken();
        }
        if (!asleep.isEmpty()) {
            intake.scope.enter();
            try {
                for (int i = 0; i < asleep.size(); i++) {
                    asleep.get(i).wake(false);
                }
                asleep.clear();
            } finally {
                intake.scope.exit();
            }
        }
    }

    @Override
    public void awaken(EnterpriseObject object) {
        intake.scope.enter();
        try {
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
