package dev.eof.control.loading;

import static java.util.Objects.requireNonNull;

import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.exchange.WatchedAttributes;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Condition;
import dev.eof.api.value.Tuple;
import dev.eof.control.edits.Arrivals;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.objects.Scope;
import dev.eof.control.objects.Visibility;
import dev.eof.control.plan.RestrictionResolver;
import dev.eof.control.restriction.Restrictions;
import dev.eof.control.restriction.RowCondition;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Sets the restrictions of a context, and keeps its loaded objects to them where no new row arrives to be
 * judged: after its own saves, and when a row changes to which the path of a restriction leads.
 */
public final class RestrictionKeeper {
    /** The entities on which one entity's restrictions depend, and their version when its objects were last judged. */
    private static final class Dependency {
        final Set<Entity> entities = new HashSet<>(2);
        long version;
    }

    private final FetchedObjects.Intake intake;
    private final Scope scope;
    private final Arrivals arrivals;
    private final WatchedAttributes watched;
    private Map<Entity, Dependency> dependencies = Map.of();

    RestrictionKeeper(FetchedObjects.Intake intake, WatchedAttributes watched) {
        this.intake = intake;
        this.scope = intake.scope();
        this.arrivals = intake.arrivals();
        this.watched = watched;
    }

    /** Adds a restriction. It must come before any row. */
    public void restrict(Entity entity, Qualifier qualifier, boolean guardsWrites) {
        if (intake.access().areRestrictionsFixed()
                || intake.identities().storedObjects(any -> true).stream().anyMatch(each -> !each.is(Flag.KEY_ONLY))) {
            throw new IllegalStateException("Cannot restrict " + entity + " in a context that has fetched or saved, "
                    + "or has a restricted child. Restrict a new context before its first fetch.");
        }
        Map<Entity, Condition> conditions = RestrictionResolver.resolve(entity, qualifier);
        Map<Entity, Dependency> found = new HashMap<>(dependencies);
        Restrictions narrower = scope.visibility.restrictions().plus(conditions, guardsWrites);
        conditions.forEach((kind, condition) -> {
            RowCondition added = RowCondition.of(kind, condition);
            if (kind.embedding().isPresent() && !added.isDecidedByRow()) {
                throw new QueryException(kind
                        + " is embedded, and can be restricted only by values that its objects hold, and not by a path. They are hidden with their owner, so restrict "
                        + kind.embedding().orElseThrow().owner() + ".");
            }
            if (guardsWrites) {
                requireFetched(added);
            }
            watched.add(kind, added.attributes(), false);
            Dependency dependency = scope.parent == null ? onPaths(narrower.rowConditionOf(kind)) : onOwnRows(added);
            if (dependency != null) {
                dependency.version = versionOf(dependency);
                found.put(kind, dependency);
            }
        });
        scope.visibility.narrowTo(narrower);
        dependencies = found;
        intake.access().fixRestrictionsAbove();
    }

    private @Nullable Dependency onPaths(RowCondition condition) {
        Dependency dependency = new Dependency();
        watchPaths(condition, dependency);
        return condition.isDecidedByRow() ? null : dependency;
    }

    /** A child judges its parent's objects in memory, and does so again whenever a tested value is saved. */
    private Dependency onOwnRows(RowCondition condition) {
        if (!condition.isDecidedByRow()) {
            throw new QueryException("A child context can restrict " + condition.entity()
                    + " only by values that its objects hold, and not by a path. Restrict the outermost context.");
        }
        Dependency dependency = new Dependency();
        dependency.entities.add(condition.entity());
        condition.entity().embedding().ifPresent(embedding -> watchField(embedding, dependency));
        return dependency;
    }

    /** A save judges objects by the values that they show. */
    private static void requireFetched(RowCondition condition) {
        condition.attributes().stream()
                .filter(each -> !condition.entity().attributesToFetch().contains(each))
                .findFirst()
                .ifPresent(each -> {
                    throw new QueryException("A restriction cannot test " + each
                            + ", which objects do not hold. Make it a class property, or use it for locking.");
                });
        condition.steps().forEach(step -> requireFetched(step.far()));
    }

    private void watchPaths(RowCondition condition, Dependency dependency) {
        for (RowCondition.Step step : condition.steps()) {
            Entity far = step.far().entity();
            // A new row can join existing ones only if it is the one that holds the key.
            watched.add(
                    far,
                    step.farAttributes(),
                    !step.join().to().equals(far.primaryKey())
                            || step.join().from().equals(condition.entity().primaryKey()));
            dependency.entities.add(far);
            far.embedding().ifPresent(embedding -> watchField(embedding, dependency));
            watchPaths(step.far(), dependency);
        }
    }

    /** A save of embedded objects shows only as one of the field that holds them in the end. */
    private void watchField(Embedding embedding, Dependency dependency) {
        Entity owner = embedding.owner();
        if (owner.embedding().isPresent()) {
            watchField(owner.embedding().orElseThrow(), dependency);
            return;
        }
        for (Entity kind : owner.concreteEntities()) {
            watched.add(kind, Set.of(kind.attributes().get(embedding.field().index())), true);
            dependency.entities.add(kind);
        }
    }

    private long versionOf(Dependency dependency) {
        long sum = 0;
        for (Entity entity : dependency.entities) {
            sum += watched.versionOf(entity);
        }
        return sum;
    }

    /** Judges again the objects of each entity whose restriction depends on rows that have changed. */
    void catchUp() {
        for (Map.Entry<Entity, Dependency> entry : dependencies.entrySet()) {
            long version = versionOf(entry.getValue());
            if (version != entry.getValue().version) {
                judgeAgain(entry.getKey());
                entry.getValue().version = version;
            }
        }
    }

    private void judgeAgain(Entity entity) {
        List<ManagedObject> objects = intake.identities().storedObjects(entity::equals).stream()
                .filter(object -> !object.is(Flag.KEY_ONLY) && !object.isEdited())
                .toList();
        if (scope.parent == null && entity.embedding().isEmpty()) {
            askAbout(entity, objects);
        } else {
            objects.forEach(arrivals::adopt);
        }
        intake.links().doubtAll(key -> entity.isKindOf(key.holder()));
        intake.links().redirect(entity);
        scope.absences.doubtAll();
        entity.embeddings().forEach(embedding -> judgeAgain(embedding.entity()));
    }

    private void askAbout(Entity entity, List<ManagedObject> objects) {
        Set<Tuple> visible = intake
                .access()
                .rowsWith(
                        entity,
                        entity.primaryKey(),
                        objects.stream().map(each -> entity.keyOf(each.row())).toList(),
                        scope.visibility.restrictions())
                .stream()
                .map(entity::keyOf)
                .collect(Collectors.toSet());
        for (ManagedObject object : objects) {
            if (visible.contains(entity.keyOf(object.row()))) {
                arrivals.reveal(object);
            } else {
                arrivals.hide(object);
            }
        }
    }

    /** Hides the objects that a save has moved out of sight, and reveals those that it has brought back. */
    public void afterSave(List<ManagedObject> saved) {
        Visibility visibility = scope.visibility;
        Restrictions all = visibility.restrictions();
        Map<Entity, Boolean> mayLeave = new HashMap<>(2);
        for (ManagedObject object : saved) {
            Entity entity = object.entity();
            if (!object.isStored() || !visibility.restricts(entity)) {
                continue;
            }
            if (entity.embedding().isPresent()) {
                // Its projection judges it, with regard to its owner.
                arrivals.adopt(object);
                continue;
            }
            Visibility.Verdict verdict = visibility.judge(entity, object.row());
            if (verdict == Visibility.Verdict.HIDDEN) {
                arrivals.hide(object);
            } else if (verdict == Visibility.Verdict.VISIBLE) {
                arrivals.reveal(object);
            } else if (object.is(Flag.HIDDEN)
                    || mayLeave.computeIfAbsent(
                            entity,
                            each -> !all.conditionOf(each).equals(all.onWrites().conditionOf(each)))) {
                requireNonNull(dependencies.get(entity)).version = -1;
            }
        }
    }
}
