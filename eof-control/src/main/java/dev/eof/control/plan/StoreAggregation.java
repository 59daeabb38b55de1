package dev.eof.control.plan;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Expression.Aggregate;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.Aggregation.Unwinding;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.Query;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Puts aggregations to stores. One of embedded objects becomes a request for each concrete entity of their outermost
 * owner, which unwinds the fields that hold them.
 */
final class StoreAggregation {
    private final StoreComputing stores;
    private final EntityScanner owners;

    /** @param owners sees every row, since the condition on embedded objects already says which owners are visible */
    StoreAggregation(StoreComputing stores, EntityScanner owners) {
        this.stores = stores;
        this.owners = owners;
    }

    /** Whether the store works out one group or aggregate for the rows of a table. */
    boolean takes(Table table, Expression part) {
        boolean isAggregate = part instanceof Aggregate aggregate && aggregate.step() == null;
        List<Aggregation> requests = requestsFor(new Aggregation(
                table,
                Condition.always(),
                isAggregate ? List.of() : List.of(part),
                List.of(isAggregate ? (Aggregate) part : StagedAggregation.COUNT)));
        return requests != null
                && requests.stream()
                        .allMatch(request -> stores.mayOffer(
                                        request.table().entity(),
                                        (isAggregate ? request.aggregates() : request.groups()).get(0))
                                && stores.canAggregate(request));
    }

    /** The store's answer, or null if it declines beforehand. The cursor may still decline. */
    @Nullable
    Cursor<@Nullable Object[]> answer(Aggregation aggregation) {
        List<Aggregation> requests = requestsFor(aggregation);
        return requests != null
                        && requests.stream().allMatch(each -> groupsByItsTable(each) && stores.canAggregate(each))
                ? Cursors.concat(
                        requests.stream()
                                .filter(each -> !each.condition().isNever())
                                .toList(),
                        stores::aggregate)
                : null;
    }

    private static boolean groupsByItsTable(Aggregation request) {
        Table table = request.table();
        return request.groups().stream()
                .allMatch(group -> !(group instanceof Expression.Column column)
                        || table.columns().contains(column.in(table)));
    }

    /** Null if no store could be asked. */
    private @Nullable List<Aggregation> requestsFor(Aggregation aggregation) {
        Embedding embedding = aggregation.table().entity().embedding().orElse(null);
        if (embedding == null) {
            return List.of(aggregation);
        }
        if (!stores.canUnwind(embedding.outermost())) {
            return null;
        }
        List<Aggregation> requests = new ArrayList<>();
        for (Entity owner : embedding.owner().concreteEntities()) {
            Aggregation ofOwner = onOwner(aggregation, embedding, owner);
            List<Aggregation> some = ofOwner == null ? null : requestsFor(ofOwner);
            if (some == null) {
                return null;
            }
            requests.addAll(some);
        }
        return requests;
    }

    private @Nullable Aggregation onOwner(Aggregation aggregation, Embedding embedding, Entity owner) {
        OwnerConditions conditions = new OwnerConditions(embedding);
        Attribute field = owner.attributes().get(embedding.field().index());
        OwnerExpressions expressions = new OwnerExpressions(conditions, field);
        List<Expression> groups = expressions.ofAll(aggregation.groups());
        List<Expression> aggregates = expressions.ofAll(aggregation.aggregates());
        Condition condition = aggregation.condition();
        if (groups == null
                || aggregates == null
                || !conditions.isSeparable(condition)
                || !owner.table().columns().contains(field)) {
            return null;
        }
        List<Unwinding> unwindings =
                new ArrayList<>(List.of(new Unwinding(field, conditions.onElement(field, condition))));
        unwindings.addAll(aggregation.unwindings());
        Query holders = owners.queryOf(owner, owner.primaryKey(), conditions.narrowing(owner, condition));
        return new Aggregation(
                holders.table(),
                holders.condition(),
                groups,
                aggregates.stream().map(Aggregate.class::cast).toList(),
                List.copyOf(unwindings));
    }
}
