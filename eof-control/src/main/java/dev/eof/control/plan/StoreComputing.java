package dev.eof.control.plan;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Relationship;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.value.ValueType;
import dev.eof.control.restriction.Restrictions;
import dev.eof.control.store.Stores;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which expressions are left to a store. It is offered only those that mean what they seem to: each relationship
 * leads to all the rows of one of its own tables, and each stored value means itself.
 */
final class StoreComputing {
    private final Stores stores;
    private final ObjectContext context;
    private final Restrictions restrictions;

    StoreComputing(Stores stores, ObjectContext context, Restrictions restrictions) {
        this.stores = stores;
        this.context = context;
        this.restrictions = restrictions;
    }

    /** Whether a relationship is one join, of plain columns. */
    static boolean joinsColumns(Relationship step) {
        return !step.isFlattened()
                && !EmbeddedSteps.isOne(step)
                && step.sourceAttributes().get(0).type().isScalar()
                && step.destinationAttributes().get(0).type().isScalar();
    }

    /** Whether a query on a concrete entity may filter and sort by a computed attribute. */
    boolean computes(Entity entity, Attribute computed) {
        Expression expression = computed.expression().orElseThrow();
        return mayOffer(entity, expression) && stores.storeOf(entity).canCompute(entity.table(), expression);
    }

    boolean canAggregate(Aggregation aggregation) {
        return stores.storeOf(aggregation.table().entity()).canAggregate(aggregation);
    }

    boolean canUnwind(Entity entity) {
        return stores.storeOf(entity).canUnwind();
    }

    Cursor<@Nullable Object[]> aggregate(Aggregation aggregation) {
        return stores.storeOf(aggregation.table().entity()).aggregate(aggregation, context);
    }

    boolean mayOffer(Entity entity, Expression expression) {
        return entity.embedding().isEmpty()
                && expression.inputs().stream()
                        .allMatch(input -> (input.start() == null
                                        || entity.table()
                                                .columns()
                                                .containsAll(TableConditions.own(
                                                        entity, RelatedRows.startOf(input.start()))))
                                && isPlain(entity, input));
    }

    private boolean isPlain(Entity entity, Expression input) {
        if (input instanceof Expression.Column column) {
            // A boolean that is kept as text has several spellings.
            return column.type() != ValueType.STRING
                    || !column.attribute().javaClassName().equals(Boolean.class.getName());
        }
        Expression inner = input instanceof Expression.Aggregate many
                ? Aggregator.operandOf(many)
                : ((Expression.Through) input).value();
        if (input.start() instanceof Relationship step) {
            return leadsToWholeTable(entity, step) && mayOffer(step.destination(), inner);
        }
        return input.start() == null
                ? mayOffer(entity, inner)
                : inner.inputs().stream().allMatch(field -> isPlain(entity, field));
    }

    private boolean leadsToWholeTable(Entity near, Relationship step) {
        Entity far = step.destination();
        // A to-one that could find two rows would repeat its own.
        boolean repeats = !step.isToMany()
                && Stream.concat(Stream.of(far.primaryKey()), far.uniqueKeys().stream())
                        .noneMatch(step.destinationAttributes()::containsAll);
        return joinsColumns(step)
                && !repeats
                && far.embedding().isEmpty()
                && far.concreteEntities().equals(List.of(far))
                && far.restrictingQualifier().isEmpty()
                && !restrictions.hidesSomeOf(far)
                && far.table().columns().containsAll(step.destinationAttributes())
                && stores.of(far.model()) == stores.of(near.model());
    }
}
