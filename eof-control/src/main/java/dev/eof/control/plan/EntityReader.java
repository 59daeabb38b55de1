package dev.eof.control.plan;

import static java.util.Objects.requireNonNull;

import dev.eof.api.exchange.Batching;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads some attributes of one concrete entity, laid out as snapshots, from however many tables hold them. */
final class EntityReader {
    private final Function<Query, Cursor<@Nullable Object[]>> select;
    private final EmbeddedRows embedded;

    /** It never passes {@code select} a query of an embedded entity. */
    EntityReader(Function<Query, Cursor<@Nullable Object[]>> select, EmbeddedRows embedded) {
        this.embedded = embedded;
        this.select = select;
    }

    /** Runs a query on an entity's main table, whose columns may lie in any of the entity's tables. */
    Cursor<@Nullable Object[]> read(Query query) {
        Entity entity = query.table().entity();
        if (query.condition().isNever() || query.limit() == 0) {
            return () -> null;
        }
        if (EmbeddedRows.areIn(query.table())) {
            return embedded.snapshots(query);
        }
        if (entity.tables().size() == 1) {
            return snapshots(query);
        }
        Cursor<@Nullable Object[]> rows = snapshots(query.withColumns(columnsIn(entity.table(), query)));
        return Batching.inBatches(rows, Batching.SIZE, some -> {
            List<@Nullable Object[]> whole = some;
            for (Table table : entity.tables().subList(0, entity.tables().size() - 1)) {
                whole = complete(whole, table, query);
            }
            return whole;
        });
    }

    /** Fills in the query's columns that lie in a table of one of the entity's ancestors, and drops the rows skipped there. */
    private List<@Nullable Object[]> complete(List<@Nullable Object[]> rows, Table table, Query query) {
        Entity entity = table.entity();
        List<Attribute> columns = columnsIn(table, query);
        if (rows.isEmpty() || columns.size() == table.primaryKey().size()) {
            return rows;
        }
        Map<Tuple, @Nullable Object[]> byKey = new HashMap<>();
        rows.forEach(row -> byKey.put(entity.keyOf(row), row));
        Query parts = Query.of(table, columns, TableConditions.in(table.primaryKey(), byKey.keySet()))
                .withLocks(query.locks())
                .withSkipsLocked(query.skipsLocked());
        for (@Nullable Object[] part : snapshots(parts).toList()) {
            @Nullable Object[] row = requireNonNull(byKey.remove(entity.keyOf(part)));
            columns.forEach(column -> row[column.index()] = part[column.index()]);
        }
        return query.skipsLocked()
                ? rows.stream()
                        .filter(row -> !byKey.containsKey(entity.keyOf(row)))
                        .toList()
                : rows;
    }

    private Cursor<@Nullable Object[]> snapshots(Query query) {
        Entity entity = query.table().entity();
        Cursor<@Nullable Object[]> rows = select.apply(query);
        return query.columns().equals(entity.attributes())
                ? rows
                : rows.map(row -> entity.snapshotOf(query.columns(), row));
    }

    private static List<Attribute> columnsIn(Table table, Query query) {
        return Stream.concat(
                        table.primaryKey().stream(), query.columns().stream().filter(table.columns()::contains))
                .distinct()
                .toList();
    }
}
