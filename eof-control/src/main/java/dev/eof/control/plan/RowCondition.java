package dev.eof.control.plan;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Join;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A condition on whole rows of a concrete entity, laid out as snapshots, whichever tables hold their values.
 *
 * @param entity whose rows it tests
 * @param condition has joins only to other rows
 */
public record RowCondition(Entity entity, Condition condition) {
    /**
     * A join from the tested rows to others.
     *
     * @param join the attributes on both sides
     * @param far what one of the joined rows must match
     */
    public record Step(Join join, RowCondition far) {
        public static Step of(Condition.Exists exists) {
            return new Step(exists.join(), RowCondition.of(exists.join().table().entity(), exists.condition()));
        }

        /** The attributes of the joined rows on which the outcome depends. */
        public Set<Attribute> farAttributes() {
            Set<Attribute> attributes = far.attributes();
            attributes.addAll(join.to());
            return attributes;
        }
    }

    /** Restates a condition on an entity's main table, which reaches the entity's other tables by joins. */
    public static RowCondition of(Entity entity, Condition onTable) {
        return new RowCondition(
                entity,
                onTable.replaceLeaves(leaf -> leaf instanceof Condition.Exists exists && staysInRow(entity, exists.join())
                        ? of(entity, exists.condition()).condition
                        : leaf));
    }

    private static boolean staysInRow(Entity entity, Join join) {
        return join.table().entity() == entity
                && join.from().equals(entity.primaryKey())
                && join.to().equals(entity.primaryKey());
    }

    public List<Step> steps() {
        return condition.leaves().stream()
                .filter(Condition.Exists.class::isInstance)
                .map(leaf -> Step.of((Condition.Exists) leaf))
                .toList();
    }

    /** The row's own attributes that it tests or joins by, in a set that is the caller's. */
    public Set<Attribute> attributes() {
        return new LinkedHashSet<>(condition.columns());
    }

    /** Whether a fetched row alone decides it. */
    public boolean isDecidedByRow() {
        return !condition.hasJoins() && entity.attributesToFetch().containsAll(condition.columns());
    }

    /** Those of its parts that must all hold and that a fetched row alone decides. */
    public Condition partDecidedByRow() {
        return Condition.and(condition.conjuncts().stream()
                .filter(part -> new RowCondition(entity, part).isDecidedByRow())
                .toList());
    }
}
