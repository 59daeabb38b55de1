package dev.eof.control.restriction;

import dev.eof.api.QueryException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Expression;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Join;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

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
        Condition own = Condition.and(onTable.conjuncts().stream()
                .filter(part -> !excludesSubEntity(entity, part))
                .toList());
        return new RowCondition(
                entity,
                own.replaceLeaves(leaf -> leaf instanceof Condition.Exists exists && staysInRow(entity, exists.join())
                        ? of(entity, exists.condition()).condition
                        : leaf));
    }

    /** A table holds the rows of sub-entities too. The parts that leave those out are true of every row of the entity. */
    private static boolean excludesSubEntity(Entity entity, Condition part) {
        if (part instanceof Condition.Not not && not.condition() instanceof Condition.Exists exists) {
            Entity far = exists.join().table().entity();
            if (far != entity && far.isKindOf(entity) && joinsKeys(entity, exists.join())) {
                return true;
            }
        }
        return !entity.attributes().containsAll(part.columns())
                && entity.concreteEntities().stream()
                        .anyMatch(below -> below.attributes().containsAll(part.columns()));
    }

    private static boolean staysInRow(Entity entity, Join join) {
        return join.table().entity() == entity && joinsKeys(entity, join);
    }

    private static boolean joinsKeys(Entity entity, Join join) {
        return join.from().equals(entity.primaryKey())
                && join.to().equals(join.table().entity().primaryKey());
    }

    public List<Step> steps() {
        return condition.leaves().stream()
                .filter(Condition.Exists.class::isInstance)
                .map(leaf -> Step.of((Condition.Exists) leaf))
                .toList();
    }

    /** The row's own stored attributes that it tests, works out values from or joins by, in a set that is the caller's. */
    public Set<Attribute> attributes() {
        Set<Attribute> attributes = new LinkedHashSet<>();
        for (Attribute tested : condition.columns()) {
            if (tested.expression().isEmpty()) {
                attributes.add(tested);
            } else {
                tested.expression().get().inputs().forEach(input -> attributes.add(ownColumn(tested, input)));
            }
        }
        return attributes;
    }

    private Attribute ownColumn(Attribute computed, Expression input) {
        if (!(input instanceof Expression.Column column)) {
            throw new QueryException("A restriction cannot test " + computed
                    + ", which is worked out from other objects. Test their attributes by a path, or with exists.");
        }
        return entity.attributes().get(column.attribute().index());
    }

    /** Whether a fetched row alone decides it. */
    public boolean isDecidedByRow() {
        return steps().isEmpty() && entity.attributesToFetch().containsAll(attributes());
    }

    /** A test of those of its parts that must all hold and that a fetched row alone decides. */
    public Predicate<@Nullable Object[]> testByRow() {
        Condition decided = Condition.and(condition.conjuncts().stream()
                .filter(part -> new RowCondition(entity, part).isDecidedByRow())
                .toList());
        return compile(decided, UnaryOperator.identity(), step -> row -> false);
    }

    /**
     * A test of the whole condition.
     *
     * @param plain gives the values of a row that comparisons are to see
     * @param joins gives the test for each step
     */
    public Predicate<@Nullable Object[]> test(
            UnaryOperator<@Nullable Object[]> plain, Function<Step, Predicate<@Nullable Object[]>> joins) {
        return compile(condition, plain, joins);
    }

    private Predicate<@Nullable Object[]> compile(
            Condition part,
            UnaryOperator<@Nullable Object[]> plain,
            Function<Step, Predicate<@Nullable Object[]>> joins) {
        if (!part.hasJoins()) {
            Predicate<@Nullable Object[]> stored = part.compile(entity.attributes());
            return row -> stored.test(plain.apply(row));
        }
        if (part instanceof Condition.Not not) {
            return compile(not.condition(), plain, joins).negate();
        }
        if (part instanceof Condition.Exists exists) {
            return joins.apply(Step.of(exists));
        }
        Attribute computed = part.computed();
        if (computed != null) {
            Predicate<@Nullable Object[]> onValue = part.compile(List.of(computed));
            return row -> onValue.test(new Object[] {valueOf(computed, plain.apply(row))});
        }
        List<Predicate<@Nullable Object[]>> tests = (part instanceof Condition.Or or ? or.parts() : part.conjuncts())
                .stream().map(each -> compile(each, plain, joins)).toList();
        return part instanceof Condition.Or
                ? row -> tests.stream().anyMatch(each -> each.test(row))
                : row -> tests.stream().allMatch(each -> each.test(row));
    }

    private @Nullable Object valueOf(Attribute computed, @Nullable Object[] row) {
        return computed.expression()
                .orElseThrow()
                .evaluate(input -> row[ownColumn(computed, input).index()]);
    }
}
