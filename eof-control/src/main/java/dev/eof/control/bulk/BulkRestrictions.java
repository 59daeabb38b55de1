package dev.eof.control.bulk;

import dev.eof.api.FetchSpecification;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Tuple;
import dev.eof.control.restriction.Restrictions;
import dev.eof.control.restriction.RowCondition;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Refuses the bulk writes that would leave a row outside the context's restrictions, or refer to a row that they hide. */
final class BulkRestrictions implements AutoCloseable {
    private static final String OUTSIDE = "the row would be outside this context's restriction";

    private final BulkReader reader;
    private final RowRules rules;
    private final Restrictions restrictions;

    /** The rows that were inside before the change, of those entities whose restrictions lead to rows that it may change. */
    private final EntityKeySpools dependents = new EntityKeySpools();

    BulkRestrictions(BulkReader reader, RowRules rules) {
        this.reader = reader;
        this.rules = rules;
        this.restrictions = reader.restrictions().onWrites();
    }

    /** Whether changing some columns may move a row out, so that each row has to be judged. */
    boolean concerns(Entity entity, List<Attribute> columns) {
        Condition inside = restrictions.conditionOf(entity);
        return !columns.isEmpty()
                && (inside.hasJoins() || inside.columns().stream().anyMatch(columns::contains));
    }

    void checkBefore(List<ObjectChange> changes, IntFunction<String> place) {
        if (restrictions.isEmpty()) {
            return;
        }
        Entity entity = changes.get(0).entity();
        if (isKnownBefore(changes)) {
            Predicate<@Nullable Object[]> inside =
                    restrictions.conditionOf(entity).compile(entity.attributes());
            for (int i = 0; i < changes.size(); i++) {
                if (!inside.test(changes.get(i).values())) {
                    throw rules.refusal(entity, null, null, place.apply(i) + OUTSIDE);
                }
            }
        }
        for (ForeignKey key : entity.foreignKeys()) {
            Map<Tuple, Integer> added = new LinkedHashMap<>();
            for (int i = 0; restrictions.hidesSomeOf(key.target()) && i < changes.size(); i++) {
                ObjectChange change = changes.get(i);
                for (Tuple value : key.keysIn(change.values())) {
                    if (change.kind() == ObjectChange.Kind.INSERT
                            || !key.keysIn(change.base()).contains(value)) {
                        added.putIfAbsent(value, i);
                    }
                }
            }
            hiddenTarget(key, added.keySet()).ifPresent(value -> {
                throw rules.refusal(
                        entity,
                        null,
                        key.attributes().get(0).name(),
                        place.apply(added.getOrDefault(value, 0)) + "it would refer to a " + key.target()
                                + " outside this context's restriction");
            });
        }
    }

    /** One of some values of a foreign key that leads to a hidden row, if any does. */
    Optional<Tuple> hiddenTarget(ForeignKey key, Collection<Tuple> values) {
        return reader.firstHidden(
                        reader.having(key.target(), key.targetAttributes(), values, false)
                                .toList(),
                        restrictions)
                .map(hidden -> key.keyOf(hidden.values()));
    }

    /** Asks the store about the rows that their values alone could not settle. */
    void checkAfter(List<ObjectChange> changes, IntFunction<String> place) {
        if (!restrictions.isEmpty() && !isKnownBefore(changes)) {
            List<EntityRow> rows = changes.stream()
                    .map(change -> new EntityRow(change.entity(), change.values()))
                    .toList();
            reader.firstHidden(rows, restrictions).ifPresent(row -> {
                throw rules.refusal(row.entity(), null, null, place.apply(rows.indexOf(row)) + OUTSIDE);
            });
        }
    }

    private boolean isKnownBefore(List<ObjectChange> changes) {
        Entity entity = changes.get(0).entity();
        Condition inside = restrictions.conditionOf(entity);
        boolean inserts = changes.get(0).kind() == ObjectChange.Kind.INSERT;
        // An embedded entity can be restricted only by what its objects hold.
        return entity.embedding().isPresent()
                || (!inside.hasJoins()
                        && inside.columns().stream()
                                .allMatch(column -> entity.attributesToFetch().contains(column)
                                        && !column.isReadOnly()
                                        && !(inserts
                                                && (column.hasStoreDefault()
                                                        || entity.primaryKey().contains(column)))));
    }

    /** Whether a delete rule may meet rows of an entity that it must not change. */
    boolean guards(Entity entity) {
        return restrictions.hidesSomeOf(entity);
    }

    /** The same for the embedded objects of an owner that may be changed. */
    boolean guardsByOwnValues(Entity entity) {
        return restrictions.entities().contains(entity);
    }

    /** Throws if one of the rows that a delete rule would change is hidden. */
    void checkReached(Relationship relationship, List<EntityRow> rows) {
        if (reader.firstHidden(rows, restrictions).isPresent()) {
            throw rules.refusal(
                    relationship.source(),
                    null,
                    relationship.name(),
                    "its delete rule would change a " + relationship.destination()
                            + " outside this context's restriction");
        }
    }

    /** Notes the rows that a change of other rows could move out. The test tells which attributes of an entity may change. */
    void watchPaths(BiPredicate<Entity, Set<Attribute>> mayChange) {
        for (Entity entity : restrictions.entities()) {
            if (leadsTo(restrictions.rowConditionOf(entity), mayChange)) {
                try (Cursor<EntityRow> rows =
                        reader.rows(FetchSpecification.of(entity.name()).shallow(), restrictions, false)) {
                    for (EntityRow row = rows.next(); row != null; row = rows.next()) {
                        dependents.add(entity, entity.keyOf(row.values()));
                    }
                }
            }
        }
    }

    private static boolean leadsTo(RowCondition condition, BiPredicate<Entity, Set<Attribute>> mayChange) {
        return condition.steps().stream()
                .anyMatch(step -> mayChange.test(step.far().entity(), Set.copyOf(step.farAttributes()))
                        || leadsTo(step.far(), mayChange));
    }

    /** Throws if one of the rows that {@link #watchPaths} noted is still there, but outside. */
    void checkPaths() {
        dependents.forEachBatch((entity, keys) -> reader.firstHidden(
                        reader.having(entity, entity.primaryKey(), keys, false).toList(), restrictions)
                .ifPresent(row -> {
                    throw rules.refusal(
                            entity,
                            null,
                            null,
                            "this would move objects of " + entity + " outside this context's restriction");
                }));
    }

    @Override
    public void close() {
        dependents.close();
    }
}
