package dev.eof.control.loading;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.QueryException;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Visibility;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Turns the objects with which a delegate has answered a fetch, from whichever context, into loaded ones of the asker. */
final class DelegateAnswer {
    private final FetchedObjects.Intake intake;
    private final Faults faults;
    private final List<ManagedObject> objects = new ArrayList<>();

    DelegateAnswer(
            FetchedObjects.Intake intake,
            Faults faults,
            Entity wanted,
            List<EnterpriseObject> answer,
            UnaryOperator<ManagedObject> localInstance) {
        this.intake = intake;
        this.faults = faults;
        for (EnterpriseObject given : answer) {
            ManagedObject other = ManagedObject.from(given);
            // A cache may outlive an object's deletion.
            if (other != null && other.isUnsaved() && !other.top().isPresent() && !other.isPresent()) {
                continue;
            }
            ManagedObject object = other == null ? null : localInstance.apply(other);
            if (object == null || !object.entity().isKindOf(wanted)) {
                throw new QueryException("The delegate answered a fetch of " + wanted + " with " + given
                        + ". Faults are fetches too, so it must look at the specification.");
            }
            objects.add(object);
        }
    }

    /** The delegate vouches for the rows, so their snapshots serve however old they are, if they are plainly visible. */
    List<EnterpriseObject> load(Consumer<FetchSpecification<?>> fromStore) {
        FetchedObjects batch = intake.newBatch();
        Map<Entity, List<Tuple>> unknown = new LinkedHashMap<>();
        for (ManagedObject object : objects) {
            ManagedObject top = object.top();
            if (intake.scope().visibility.isRestricted()) {
                intake.arrivals().adopt(object);
            }
            if (top.needsLoading()) {
                Entity entity = top.entity();
                Snapshot snapshot = intake.access().snapshotsOf(entity).find(entity, top.row());
                @Nullable Object[] values = snapshot == null ? top.row() : snapshot.values();
                if (snapshot == null
                        || snapshot.isStale()
                        || snapshot.isDeleted()
                        || intake.scope().visibility.judge(entity, values) != Visibility.Verdict.VISIBLE) {
                    unknown.computeIfAbsent(entity, unused -> new ArrayList<>()).add(entity.keyOf(top.row()));
                } else {
                    batch.add(new EntityRow(entity, values), snapshot, false);
                }
            }
        }
        unknown.forEach((entity, keys) -> fromStore.accept(
                EntityKeys.fetchOf(entity, entity.primaryKey(), keys).shallow()));
        batch.awaken();
        return objects.stream()
                .filter(object -> !object.top().needsLoading() && faults.tryFiring(object))
                .filter(object -> object.exists() || (object.isDeleted() && !object.isUnsaved()))
                .map(ManagedObject::object)
                .toList();
    }
}
