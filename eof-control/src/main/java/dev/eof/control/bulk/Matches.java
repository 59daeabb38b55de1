package dev.eof.control.bulk;

import dev.eof.api.FetchSpecification;
import dev.eof.api.exchange.Batching;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.control.loading.Session;
import dev.eof.control.plan.Planner;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a specification selects for a bulk change: those that a fetch would give. They are all found before the
 * first is written, since a write may change which rows match.
 */
final class Matches {
    private static final int LONGEST_RETESTED_LIST = 10_000;

    final Entity entity;

    /** Selects them instead, if the entity is embedded. */
    final @Nullable EmbeddedMatches embedded;

    private final Session session;
    private final FetchSpecification<?> specification;

    Matches(Session session, Entity entity, FetchSpecification<?> specification) {
        this.session = session;
        this.entity = entity;
        this.specification = specification;
        this.embedded = entity.embedding().isPresent() ? new EmbeddedMatches(session, entity, specification) : null;
    }

    /** The concrete entities that may have a match. */
    List<Entity> kinds() {
        return entity.concreteEntities().stream()
                .filter(kind -> kind == entity || specification.isDeep())
                .toList();
    }

    /**
     * Offers the rows to their store as one statement for each entity, and gives the keys of all others to a consumer.
     *
     * @param statement gives the write for an entity and a condition, or null if there can be none
     * @return how many rows the statements changed
     */
    long pushDownOrSelect(
            BulkWriter writer,
            BiFunction<Entity, Condition, @Nullable BulkWrite> statement,
            BiConsumer<Entity, Tuple> others) {
        Planner planner = session.planner();
        if (specification.limit().isPresent() || specification.offset() > 0 || specification.skipsLocked()) {
            selectPage(planner, writer.reader, others);
            return 0;
        }
        specification.sortOrderings().forEach(ordering -> entity.path(ordering.keyPath()));
        List<Query> queries = planner.keyQueries(specification);
        List<@Nullable BulkWrite> writes = new ArrayList<>();
        queries.forEach(query -> writes.add(statement.apply(query.table().entity(), query.condition())));
        boolean independent = queries.size() == 1 || areIndependent(queries, writes);
        long count = 0;
        for (int i = 0; i < queries.size(); i++) {
            BulkWrite write = writes.get(i);
            OptionalLong changed = independent && write != null ? writer.pushDown(write) : OptionalLong.empty();
            count += changed.orElse(0);
            if (changed.isEmpty()) {
                select(queries.get(i), writer.reader, others);
            }
        }
        return count;
    }

    /** Whether no statement can change what a later one matches. */
    private static boolean areIndependent(List<Query> queries, List<@Nullable BulkWrite> writes) {
        for (Query query : queries) {
            Set<String> tested = query.condition().columns().stream()
                    .map(Attribute::externalName)
                    .collect(Collectors.toSet());
            for (BulkWrite write : writes) {
                if (query.condition().hasJoins()
                        || (write != null
                                && write.table() != query.table()
                                && write.table()
                                        .qualifiedName()
                                        .equals(query.table().qualifiedName())
                                && write.columns().stream()
                                        .map(Attribute::externalName)
                                        .anyMatch(tested::contains))) {
                    return false;
                }
            }
        }
        return true;
    }

    private void selectPage(Planner planner, BulkReader reader, BiConsumer<Entity, Tuple> consumer) {
        // Only a fetch with a limit leaves out the rows that the context has deleted.
        int limit = specification.limit().orElse(Query.NO_LIMIT - 1);
        boolean locks = limit <= Batching.SIZE || specification.skipsLocked();
        try (EntityKeySpools candidates = new EntityKeySpools()) {
            try (Cursor<EntityRow> rows =
                    planner.rows(specification.limit(limit), locks, reader::select, unused -> List.of())) {
                for (EntityRow row = rows.next(); row != null; row = rows.next()) {
                    candidates.add(row.entity(), row.entity().keyOf(row.values()));
                }
            }
            if (locks || !reader.locksRows(entity)) {
                candidates.forEachBatch((kind, keys) -> keys.forEach(key -> consumer.accept(kind, key)));
                return;
            }
            for (Query query : planner.keyQueries(specification)) {
                lock(
                        query.withPage(0, Query.NO_LIMIT),
                        candidates.of(query.table().entity()),
                        reader,
                        consumer);
            }
        }
    }

    private static void select(Query keys, BulkReader reader, BiConsumer<Entity, Tuple> consumer) {
        Entity kind = keys.table().entity();
        if (!reader.locksRows(kind)) {
            forEachKey(reader.select(keys), key -> consumer.accept(kind, key));
            return;
        }
        try (KeySpool candidates = new KeySpool()) {
            forEachKey(reader.select(keys), candidates::add);
            lock(keys, candidates, reader, consumer);
        }
    }

    /** Locks rows a batch at a time, since a query that locks does not stream, and passes on those that still match. */
    private static void lock(Query keys, KeySpool candidates, BulkReader reader, BiConsumer<Entity, Tuple> consumer) {
        Entity kind = keys.table().entity();
        // A long list of another store's keys is not sent again with each batch.
        List<Condition> tests = keys.condition().conjuncts().stream()
                .filter(part -> part.leaves().stream()
                        .noneMatch(leaf ->
                                leaf instanceof Condition.In in && in.keys().size() > LONGEST_RETESTED_LIST))
                .toList();
        candidates.forEachBatch(some -> {
            Condition among = new Condition.In(kind.primaryKey(), new LinkedHashSet<>(some));
            Query locking = keys.withCondition(Condition.and(List.of(among, Condition.and(tests))))
                    .withLocks(true);
            if (kind.tables().size() > 1) {
                // A store tests a row again after waiting for its lock, but not the parts that lie in other tables.
                reader.byKey(kind, some, rows -> {});
            }
            forEachKey(reader.select(locking), key -> consumer.accept(kind, key));
        });
    }

    private static void forEachKey(Cursor<@Nullable Object[]> rows, Consumer<Tuple> action) {
        try (rows) {
            for (@Nullable Object[] key = rows.next(); key != null; key = rows.next()) {
                action.accept(Tuple.of(key));
            }
        }
    }
}
