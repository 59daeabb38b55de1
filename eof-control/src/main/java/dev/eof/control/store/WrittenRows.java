package dev.eof.control.store;

import dev.eof.api.QueryException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreTransaction;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What an open save has written in a store that cannot show it, so that it can be laid over the committed rows. */
final class WrittenRows {
    private final int mostRows;

    /** The last change of each row, by the name of its table and then by key. */
    private final Map<String, Map<Tuple, ObjectChange>> tables = new HashMap<>();

    private final List<List<ObjectChange>> batches = new ArrayList<>();
    private long count;

    WrittenRows(int mostRows) {
        this.mostRows = mostRows;
    }

    void add(List<ObjectChange> changes) {
        Entity entity = changes.get(0).entity();
        for (Table table : entity.tables()) {
            Map<Tuple, ObjectChange> rows = tables.computeIfAbsent(table.qualifiedName(), unused -> new HashMap<>());
            changes.forEach(change -> rows.put(entity.keyOf(change.values()), change));
        }
        batches.add(List.copyOf(changes));
        count += changes.size();
        if (count > mostRows) {
            throw new QueryException("The store of " + entity + " cannot read what a save has written, so its bulk"
                    + " changes are kept in memory, and they have more than " + mostRows + " rows. Save in smaller"
                    + " parts, raise the coordinator's maxPlanKeys, or let the store implement selectLatest.");
        }
    }

    /** Makes the same writes in another save, with the values that the store made the first time. False at a conflict. */
    boolean repeatIn(StoreTransaction save) {
        return batches.stream()
                .allMatch(batch -> save.write(batch.stream()
                        .map(change -> change.kind() == ObjectChange.Kind.INSERT
                                ? ObjectChange.insert(change.entity(), change.values())
                                : change)
                        .toList()));
    }

    /** Answers a query without joins, given a way to the committed rows. */
    Cursor<@Nullable Object[]> over(Query query, Function<Query, Cursor<@Nullable Object[]>> committed) {
        Table table = query.table();
        Map<Tuple, ObjectChange> written = tables.get(table.qualifiedName());
        if (written == null) {
            return committed.apply(query);
        }
        Set<Attribute> needed = new LinkedHashSet<>(table.primaryKey());
        needed.addAll(query.columns());
        needed.addAll(query.condition().columns());
        query.orders().forEach(order -> needed.add(order.attribute()));
        List<Attribute> columns = List.copyOf(needed);
        int[] key = Query.positions(table.primaryKey(), columns);
        List<@Nullable Object[]> own = candidates(query, written).stream()
                .filter(change -> change.kind() != ObjectChange.Kind.DELETE)
                .map(change ->
                        columns.stream().map(column -> valueIn(change, column)).toArray())
                .toList();
        Cursor<@Nullable Object[]> others = committed
                .apply(Query.of(table, columns, query.condition()).withLocks(query.locks()))
                .map(row -> written.containsKey(Tuple.pick(row, key)) ? null : row);
        return query.evaluate(Cursors.concat(List.of(others, Cursor.of(own)), Function.identity()), columns);
    }

    /** A bulk change reads each batch by key, which must not cost a pass over all earlier batches. */
    private static Collection<ObjectChange> candidates(Query query, Map<Tuple, ObjectChange> written) {
        for (Condition part : query.condition().conjuncts()) {
            if (part instanceof Condition.In in
                    && in.attributes().equals(query.table().primaryKey())) {
                return in.keys().stream()
                        .map(written::get)
                        .filter(Objects::nonNull)
                        .toList();
            }
        }
        return written.values();
    }

    /** The column may be that of another entity in the same table. */
    private static @Nullable Object valueIn(ObjectChange change, Attribute column) {
        for (Attribute own : change.entity().attributes()) {
            if (own.externalName().equals(column.externalName())) {
                return change.values()[own.index()];
            }
        }
        return null;
    }
}
