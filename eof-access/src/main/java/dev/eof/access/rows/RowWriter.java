package dev.eof.access.rows;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.Write;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns changes of objects into batches of row writes, and makes sure that they hit the rows they were meant for. */
public final class RowWriter {
    private final Set<Capability> capabilities;
    private final RowReader reader;
    private final JsonColumns json;
    private final UniqueKeys uniqueKeys;

    public RowWriter(Adaptor adaptor, RowReader reader) {
        this.capabilities = adaptor.capabilities();
        this.reader = reader;
        this.json = new JsonColumns(adaptor);
        this.uniqueKeys = new UniqueKeys(reader);
    }

    /**
     * Writes changes of one kind and entity in an open transaction.
     *
     * @param compares whether to compare locking attributes, or only the key
     * @return false on a conflict
     */
    public boolean write(AdaptorChannel channel, List<ObjectChange> changes, boolean compares) {
        ObjectChange first = changes.get(0);
        List<Table> tables = new ArrayList<>(first.entity().tables());
        if (first.kind() == ObjectChange.Kind.DELETE) {
            Collections.reverse(tables);
        }
        for (Table table : tables) {
            List<Attribute> compared = new ArrayList<>(table.primaryKey());
            if (compares) {
                first.entity().lockingAttributes().stream()
                        .filter(table.columns()::contains)
                        .forEach(compared::add);
            }
            for (List<ObjectChange> run : runs(changes)) {
                if (first.kind() == ObjectChange.Kind.INSERT) {
                    insert(channel, table, run);
                } else if (!change(channel, table, compared, run)) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Consecutive changes that touch the same columns. */
    private static List<List<ObjectChange>> runs(List<ObjectChange> changes) {
        List<List<ObjectChange>> runs = new ArrayList<>();
        Object shape = null;
        for (ObjectChange change : changes) {
            Object next = change.kind() == ObjectChange.Kind.UPDATE ? change.changedAttributes() : lacksKey(change);
            if (!next.equals(shape)) {
                runs.add(new ArrayList<>());
                shape = next;
            }
            runs.get(runs.size() - 1).add(change);
        }
        return runs;
    }

    private static boolean lacksKey(ObjectChange change) {
        return change.values()[change.entity().primaryKey().get(0).index()] == null;
    }

    private void insert(AdaptorChannel channel, Table table, List<ObjectChange> run) {
        boolean generated = lacksKey(run.get(0));
        List<Attribute> columns = table.columns().stream()
                .filter(column -> table.primaryKey().contains(column)
                        ? !generated
                        : !column.isReadOnly()
                                && table.entity().attributesToFetch().contains(column))
                .toList();
        int[] positions = Attribute.indexes(columns);
        Write write = json.encode(Write.insert(
                table,
                columns,
                run.stream().map(change -> pick(change.values(), positions)).toList()));
        if (!capabilities.contains(Capability.UNIQUE_KEYS)) {
            uniqueKeys.check(channel, table, run);
        }
        if (generated) {
            Attribute key = table.primaryKey().get(0);
            Iterator<Long> keys = channel.insertGeneratingKeys(write).iterator();
            run.forEach(change -> change.values()[key.index()] = key.type().convert(keys.next()));
        } else {
            channel.write(write);
        }
    }

    private boolean change(AdaptorChannel channel, Table table, List<Attribute> compared, List<ObjectChange> run) {
        boolean deletes = run.get(0).kind() == ObjectChange.Kind.DELETE;
        List<Attribute> columns = deletes
                ? List.of()
                : run.get(0).changedAttributes().stream()
                        .filter(table.columns()::contains)
                        .toList();
        if (!deletes && columns.isEmpty()) {
            // Another of the object's tables changes, and this one need only be as it was.
            Map<Tuple, @Nullable Object[]> stored = reread(channel, table, compared, run);
            return run.stream().allMatch(change -> holds(stored, change, change.base(), compared));
        }
        if (!deletes && !capabilities.contains(Capability.UNIQUE_KEYS)) {
            uniqueKeys.check(channel, table, run);
        }
        int matched = send(channel, table, columns, compared, run);
        return matched == run.size() || finish(channel, table, columns, compared, run, matched);
    }

    /**
     * A store may spell a value otherwise than we do, and so miss a row that has not changed. Such rows are written by
     * key alone. Any other miss is a conflict.
     */
    private boolean finish(
            AdaptorChannel channel,
            Table table,
            List<Attribute> columns,
            List<Attribute> compared,
            List<ObjectChange> run,
            int matched) {
        if (matched > run.size()) {
            throw new StoreException("Several rows of " + table + " have the same primary key " + table.primaryKey()
                    + ". Nothing was saved. Remove the duplicates, or correct the model.");
        }
        List<Attribute> read =
                Stream.concat(compared.stream(), columns.stream()).distinct().toList();
        Map<Tuple, @Nullable Object[]> stored = reread(channel, table, read, run);
        List<ObjectChange> missed = new ArrayList<>();
        for (ObjectChange change : run) {
            boolean done = columns.isEmpty()
                    ? !stored.containsKey(change.entity().keyOf(change.base()))
                    : holds(stored, change, change.values(), columns);
            if (!done && !holds(stored, change, change.base(), compared)) {
                return false;
            }
            if (!done) {
                missed.add(change);
            }
        }
        // A row that looks written but was not counted was changed, to the same values, by someone else.
        return matched + missed.size() == run.size()
                && send(channel, table, columns, table.primaryKey(), missed) == missed.size();
    }

    private int send(
            AdaptorChannel channel,
            Table table,
            List<Attribute> columns,
            List<Attribute> compared,
            List<ObjectChange> run) {
        int[] set = Attribute.indexes(columns);
        int[] expected = Attribute.indexes(compared);
        List<Write.Row> rows = run.stream()
                .map(change -> new Write.Row(pick(change.values(), set), pick(change.base(), expected)))
                .toList();
        return channel.write(json.encode(
                new Write(columns.isEmpty() ? Write.Kind.DELETE : Write.Kind.UPDATE, table, columns, compared, rows)));
    }

    /** The rows as they are now, by key, laid out as snapshots. */
    private Map<Tuple, @Nullable Object[]> reread(
            AdaptorChannel channel, Table table, List<Attribute> columns, List<ObjectChange> run) {
        Entity entity = table.entity();
        Set<Tuple> keys =
                run.stream().map(change -> entity.keyOf(change.base())).collect(Collectors.toSet());
        Query query = Query.of(table, columns, new Condition.In(table.primaryKey(), keys))
                .withLocks(capabilities.containsAll(Set.of(Capability.ROW_LOCKS, Capability.TRANSACTIONS)));
        Map<Tuple, @Nullable Object[]> rows = new HashMap<>();
        for (@Nullable Object[] row : reader.select(channel, query).toList()) {
            @Nullable Object[] values = entity.snapshotOf(columns, row);
            rows.put(entity.keyOf(values), values);
        }
        return rows;
    }

    private static boolean holds(
            Map<Tuple, @Nullable Object[]> stored,
            ObjectChange change,
            @Nullable Object[] values,
            List<Attribute> columns) {
        @Nullable Object[] row = stored.get(change.entity().keyOf(change.base()));
        return row != null
                && columns.stream().allMatch(column -> Values.equal(row[column.index()], values[column.index()]));
    }

    private static @Nullable Object[] pick(@Nullable Object[] values, int[] positions) {
        @Nullable Object[] picked = new Object[positions.length];
        for (int i = 0; i < picked.length; i++) {
            picked[i] = values[positions[i]];
        }
        return picked;
    }
}
