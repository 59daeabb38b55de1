package dev.eof.control.bulk;

import dev.eof.api.FetchSpecification;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.internal.BatchReader;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.control.loading.StoreAccess;
import dev.eof.control.restriction.Restrictions;
import dev.eof.control.save.BulkTransaction;
import dev.eof.control.save.SaveParts;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads rows by some of their values for a bulk change, as they stand in the context's transactions. It makes no objects. */
final class BulkReader {
    private final StoreAccess access;
    private final ObjectContext context;
    private final BulkTransaction transaction;

    BulkReader(SaveParts parts) {
        this.access = parts.intake().access();
        this.context = parts.intake().scope().context;
        this.transaction = parts.bulk();
    }

    Restrictions restrictions() {
        return access.restrictions();
    }

    /** Runs a query. One that locks goes through the transaction in which its rows will be written. */
    Cursor<@Nullable Object[]> select(Query query) {
        Entity entity = query.table().entity();
        return query.locks()
                ? transaction.shareOf(entity).hold.select(query)
                : access.storeOf(entity).select(query, context);
    }

    boolean locksRows(Entity entity) {
        return !entity.isReadOnly() && transaction.shareOf(entity).hold.locksRows();
    }

    Cursor<EntityRow> rows(FetchSpecification<?> specification, Restrictions under, boolean locks) {
        return access.planner(unused -> List.of(), under).rows(specification, locks, this::select, unused -> List.of());
    }

    /** Reads outside the context's transactions. */
    Cursor<EntityRow> committed(FetchSpecification<?> specification) {
        return access.planner(unused -> List.of(), Restrictions.NONE)
                .rows(
                        specification,
                        false,
                        query -> access.storeOf(query.table().entity()).select(query, null),
                        unused -> List.of());
    }

    /** The rows of an entity and its sub-entities, hidden or not, in which some attributes have one of the keys. */
    Cursor<EntityRow> having(Entity entity, List<Attribute> attributes, Collection<Tuple> keys, boolean locks) {
        return keys.isEmpty()
                ? () -> null
                : rows(EntityKeys.fetchOf(entity, attributes, keys), Restrictions.NONE, locks);
    }

    /** Gives the rows of a concrete entity that are still there to an action, locked, in lists that fit in memory. */
    void byKey(Entity entity, List<Tuple> keys, Consumer<List<@Nullable Object[]>> action) {
        if (entity.embedding().isEmpty()) {
            storedByKey(entity, keys, action);
            return;
        }
        Set<Tuple> wanted = new HashSet<>(keys);
        withNeighbours(entity, keys, rows -> {
            List<@Nullable Object[]> some = rows.stream()
                    .filter(row -> wanted.contains(entity.keyOf(row)))
                    .toList();
            if (!some.isEmpty()) {
                action.accept(some);
            }
        });
    }

    /** The same with all other objects of an embedded entity in their homes, since a position may have changed before the lock. */
    void withNeighbours(Entity entity, List<Tuple> keys, Consumer<List<@Nullable Object[]>> action) {
        if (entity.embedding().isEmpty()) {
            storedByKey(entity, keys, action);
            return;
        }
        for (Entity home : Homes.entityOf(entity).concreteEntities()) {
            List<Tuple> homes =
                    keys.stream().map(key -> Homes.keyOf(home, key)).distinct().toList();
            storedByKey(home, homes, rows -> action.accept(Homes.rowsIn(rows, entity)));
        }
    }

    private void storedByKey(Entity entity, List<Tuple> keys, Consumer<List<@Nullable Object[]>> action) {
        for (List<Tuple> rest = keys; !rest.isEmpty(); ) {
            List<@Nullable Object[]> some;
            boolean hasMore;
            // The cursor is closed before the action writes, which some stores need.
            try (Cursor<EntityRow> rows = rows(
                    EntityKeys.fetchOf(entity, entity.primaryKey(), rest).shallow(),
                    Restrictions.NONE,
                    !entity.isReadOnly())) {
                Cursor<@Nullable Object[]> values = rows.map(EntityRow::values);
                some = new BatchReader<@Nullable Object[]>(values::next, rest.size(), BatchReader::weightOf).next();
                hasMore = some.size() < rest.size() && BatchReader.weightOf(some) >= BatchReader.MOST_WEIGHT;
            }
            Set<Tuple> done = hasMore ? some.stream().map(entity::keyOf).collect(Collectors.toSet()) : Set.of();
            rest = hasMore ? rest.stream().filter(key -> !done.contains(key)).toList() : List.of();
            if (!some.isEmpty()) {
                action.accept(some);
            }
        }
    }

    /** The first of some stored rows that restrictions hide, if any. */
    Optional<EntityRow> firstHidden(List<EntityRow> rows, Restrictions under) {
        Map<Entity, Set<Tuple>> hidden = new HashMap<>(2);
        for (EntityRow row : under.isEmpty() ? List.<EntityRow>of() : rows) {
            if (under.hidesRowsOf(row.entity())) {
                hidden.computeIfAbsent(row.entity(), unused -> new LinkedHashSet<>())
                        .add(row.entity().keyOf(row.values()));
            }
        }
        hidden.forEach((entity, keys) -> rows(
                        EntityKeys.fetchOf(entity, entity.primaryKey(), keys).shallow(), under, false)
                .map(row -> entity.keyOf(row.values()))
                .toList()
                .forEach(keys::remove));
        return hidden.isEmpty()
                ? Optional.empty()
                : rows.stream()
                        .filter(row -> hidden.getOrDefault(row.entity(), Set.of())
                                .contains(row.entity().keyOf(row.values())))
                        .findFirst();
    }
}
