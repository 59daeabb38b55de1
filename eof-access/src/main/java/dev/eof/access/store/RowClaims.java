package dev.eof.access.store;

import dev.eof.api.Qualifier;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The rows that this process's transactions hold, or are just trying to lock, by key and with {@code skipLocked}. It
 * spares the workers of a queue a request for each job that a neighbour has. The store alone grants a lock. Thread-safe.
 */
final class RowClaims {
    private record Row(Table table, Tuple key) {}

    private final Map<Row, Holder> holders = new ConcurrentHashMap<>();

    /** The claims of one transaction. */
    final class Holder {
        private final Set<Row> rows = ConcurrentHashMap.newKeySet();

        /** Runs a read that skips locked rows, unless others have claimed every row that it could give. */
        List<@Nullable Object[]> lockFree(Query query, Supplier<List<@Nullable Object[]>> read) {
            Table table = query.table();
            Set<Tuple> keys = query.columns().containsAll(table.primaryKey()) ? keysOf(query) : Set.of();
            Set<Row> unconfirmed = new HashSet<>();
            boolean anyFree = keys.isEmpty();
            for (Tuple key : keys) {
                Row row = new Row(table, key);
                Holder holder = holders.putIfAbsent(row, this);
                if (holder == null) {
                    rows.add(row);
                    unconfirmed.add(row);
                }
                anyFree |= holder == null || holder == this;
            }
            try {
                List<@Nullable Object[]> locked = anyFree ? read.get() : List.of();
                if (!unconfirmed.isEmpty()) {
                    int[] key = Query.positions(table.primaryKey(), query.columns());
                    locked.forEach(values -> unconfirmed.remove(new Row(table, Tuple.pick(values, key))));
                }
                return locked;
            } finally {
                unconfirmed.forEach(this::release);
            }
        }

        void releaseAll() {
            rows.forEach(this::release);
        }

        private void release(Row row) {
            rows.remove(row);
            holders.remove(row, this);
        }
    }

    Holder newHolder() {
        return new Holder();
    }

    /** The primary keys to which a query is confined, or none if it may give any row. */
    private static Set<Tuple> keysOf(Query query) {
        List<Attribute> primaryKey = query.table().primaryKey();
        @Nullable Object[] only = new Object[primaryKey.size()];
        for (Condition part : query.condition().conjuncts()) {
            if (part instanceof Condition.In in && in.attributes().equals(primaryKey)) {
                return in.keys();
            }
            if (part instanceof Condition.Compare test
                    && test.operator() == Qualifier.Operator.EQUAL
                    && primaryKey.contains(test.attribute())) {
                only[primaryKey.indexOf(test.attribute())] = test.value();
            }
        }
        return Arrays.asList(only).contains(null) ? Set.of() : Set.of(Tuple.of(only));
    }
}
