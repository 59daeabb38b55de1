package dev.eof.control.plan;

import static java.util.Objects.requireNonNull;

import dev.eof.api.exchange.Batching;
import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.control.restriction.RowCondition;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for a store of embedded entities: it answers their queries by reading the owners that may hold a match.
 * Like a store, it knows no restrictions. A query's columns may include attributes of the owners, which each row's home
 * then has.
 */
final class EmbeddedRows {
    private final Supplier<EntityScanner> owners;

    /** @param owners gives a scanner that sees every row */
    EmbeddedRows(Supplier<EntityScanner> owners) {
        this.owners = owners;
    }

    static boolean areIn(Table table) {
        return table.entity().embedding().isPresent();
    }

    /**
     * Whether it answers a query well. The only joins are those up to the owner, which the owner's query or its row decides.
     * The only orders are those that need no more than one owner's objects at a time.
     */
    boolean canJoin(Query query) {
        OwnerConditions conditions = new OwnerConditions(embeddingOf(query));
        return (query.orders().isEmpty() || !ordersOfOwners(query, conditions).isEmpty())
                && query.condition().conjuncts().stream()
                        .allMatch(part -> conditions.isAboutOwner(part)
                                || part.leaves().stream().allMatch(leaf -> isDecidedByRows(query.table(), leaf)));
    }

    private static boolean isDecidedByRows(Table table, Condition leaf) {
        return leaf instanceof Condition.Exists exists
                ? OwnerConditions.leadsUp(table, exists.join())
                        && !exists.condition().hasJoins()
                        && exists.condition().columns().stream().noneMatch(Attribute::usesStoreCollation)
                : leaf.computed() == null;
    }

    /** Gives just the query's columns, as a store does. */
    Cursor<@Nullable Object[]> select(Query query) {
        int[] positions = Attribute.indexes(query.columns());
        return snapshots(query).map(row -> Tuple.pick(row, positions).toList().toArray());
    }

    /** Gives whole rows. Without orders, the objects of one owner come together and in their stored order. */
    Cursor<@Nullable Object[]> snapshots(Query query) {
        Embedding embedding = embeddingOf(query);
        OwnerConditions conditions = new OwnerConditions(embedding);
        List<Order> ofOwners = ordersOfOwners(query, conditions);
        Comparator<@Nullable Object[]> order =
                Order.comparator(query.orders(), embedding.entity().attributes());
        Cursor<List<@Nullable Object[]>> byOwner = Cursors.concat(
                embedding.owner().concreteEntities(), owner -> byOwner(query, owner, conditions, ofOwners));
        Cursor<@Nullable Object[]> rows = Batching.flatten(
                ofOwners.isEmpty()
                        ? byOwner
                        : byOwner.map(some -> some.stream().sorted(order).toList()));
        if (ofOwners.isEmpty() && !query.orders().isEmpty()) {
            rows = Cursor.of(Cursors.first(rows, query.end(), order));
        }
        return Cursors.page(rows, query.offset(), query.limit());
    }

    private Cursor<List<@Nullable Object[]>> byOwner(
            Query query, Entity owner, OwnerConditions conditions, List<Order> orders) {
        Embedding embedding = embeddingOf(query);
        Condition rest = Condition.and(query.condition().conjuncts().stream()
                .filter(part -> !conditions.isAboutOwner(part))
                .toList());
        Set<Attribute> wanted = new LinkedHashSet<>(query.columns());
        wanted.addAll(rest.columns());
        Predicate<@Nullable Object[]> matches = test(rest, embedding, owner, wanted);
        Unwinder unwinder = new Unwinder(embedding, wanted);
        EntityScanner scanner = owners.get();
        Query holders = scanner.queryOf(
                owner, Unwinder.columnsFor(owner, embedding, wanted), conditions.narrowing(owner, query.condition()));
        return scanner.read(holders.withOrders(orders).withLocks(query.locks())).map(ownerRow -> {
            List<@Nullable Object[]> rows = unwinder.rowsOf(ownerRow);
            rows.removeIf(matches.negate());
            return rows;
        });
    }

    /** Compiles a condition for the objects of one concrete owner, and adds what it reads of that to {@code wanted}. */
    private static Predicate<@Nullable Object[]> test(
            Condition condition, Embedding embedding, Entity owner, Set<Attribute> wanted) {
        int home = new EmbeddedLayout(embedding).home;
        return new RowCondition(embedding.entity(), condition).test(UnaryOperator.identity(), up -> {
            if (up.far().entity() != owner) {
                return row -> false;
            }
            wanted.addAll(up.far().condition().columns());
            Predicate<@Nullable Object[]> ofOwner = up.far().condition().compile(owner.attributes());
            return row -> ofOwner.test((@Nullable Object[]) requireNonNull(row[home]));
        });
    }

    /** The orders in which the owners must come, if a query sorts by their key first and one request can. Otherwise none. */
    private static List<Order> ordersOfOwners(Query query, OwnerConditions conditions) {
        Entity owner = embeddingOf(query).owner();
        List<Attribute> copies = OwnerConditions.keyCopies(embeddingOf(query));
        List<Order> leading = query.orders().stream().limit(copies.size()).toList();
        if (!leading.stream().map(Order::attribute).toList().equals(copies)
                || query.orders().stream().anyMatch(Order::hasJoins)
                || !owner.concreteEntities().equals(List.of(owner))
                || owner.primaryKey().stream().anyMatch(Attribute::usesStoreCollation)) {
            return List.of();
        }
        return leading.stream()
                .map(order -> new Order(
                        List.of(), requireNonNull(conditions.originalOf(order.attribute())), order.descending(), false))
                .toList();
    }

    private static Embedding embeddingOf(Query query) {
        return query.table().entity().embedding().orElseThrow();
    }
}
