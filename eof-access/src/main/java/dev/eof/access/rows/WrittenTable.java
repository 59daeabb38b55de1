package dev.eof.access.rows;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.TableEffect;
import dev.eof.access.adaptor.Write;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One table in one save: what the store does when it is written, and how its rows stand. */
final class WrittenTable {
    final AdaptorChannel channel;
    final Table table;

    /** The columns that objects show, the primary key among them. */
    final List<Attribute> fetched;

    private final Adaptor adaptor;
    private final RowReader reader;
    private final JsonColumns json;
    private final Set<TableEffect> effects;

    WrittenTable(Adaptor adaptor, RowReader reader, AdaptorChannel channel, Table table, Set<TableEffect> effects) {
        this.adaptor = adaptor;
        this.reader = reader;
        this.json = new JsonColumns(adaptor);
        this.channel = channel;
        this.table = table;
        this.effects = effects;
        this.fetched = table.columns().stream()
                .filter(table.entity().attributesToFetch()::contains)
                .toList();
    }

    boolean has(TableEffect effect) {
        return effects.contains(effect);
    }

    boolean hasTransactions() {
        return adaptor.capabilities().contains(Capability.TRANSACTIONS) && !has(TableEffect.IGNORES_ROLLBACK);
    }

    /** Whether a written row may hold other values than it was given. */
    boolean altersValues() {
        return has(TableEffect.ALTERS_VALUES) || table.entity().hasValuesFromStore();
    }

    /** Whether the write itself can tell what its rows hold in the end. */
    boolean canReturn(Write write) {
        return !has(TableEffect.WRITES_OTHER_ROWS) && adaptor.canReturn(write);
    }

    /** Throws if the changes would give two rows the same key, in a store that would not notice. */
    void checkUniqueKeys(List<ObjectChange> changes) {
        if (!adaptor.capabilities().contains(Capability.UNIQUE_KEYS)) {
            new UniqueKeys(reader).check(channel, table, changes);
        }
    }

    Write encode(Write write) {
        return json.encode(write);
    }

    /** Sends an encoded write, and gives some columns of the rows that it wrote, laid out as snapshots. */
    List<@Nullable Object[]> writeReturning(Write write, List<Attribute> columns) {
        return json.decode(table, Cursor.of(channel.writeReturning(write, columns)), columns)
                .map(row -> table.entity().snapshotOf(columns, row))
                .toList();
    }

    /** The rows of some changes as they are now, by key, laid out as snapshots. The columns include the key. */
    Map<Tuple, @Nullable Object[]> read(List<Attribute> columns, List<ObjectChange> changes, boolean locks) {
        Entity entity = table.entity();
        Set<Tuple> keys = changes.stream().map(WrittenTable::keyOf).collect(Collectors.toSet());
        Query query = Query.of(table, columns, new Condition.In(table.primaryKey(), keys))
                .withLocks(locks && hasTransactions() && adaptor.capabilities().contains(Capability.ROW_LOCKS));
        Map<Tuple, @Nullable Object[]> rows = new HashMap<>();
        for (@Nullable Object[] row : reader.select(channel, query).toList()) {
            @Nullable Object[] values = entity.snapshotOf(columns, row);
            rows.put(entity.keyOf(values), values);
        }
        return rows;
    }

    static Tuple keyOf(ObjectChange change) {
        return change.entity().keyOf(change.base());
    }

    /** Whether a row exists, and has these values in some columns. */
    static boolean holds(@Nullable Object @Nullable [] row, @Nullable Object[] values, List<Attribute> columns) {
        return row != null
                && columns.stream().allMatch(column -> Values.equal(row[column.index()], values[column.index()]));
    }

    static @Nullable Object[] pick(@Nullable Object[] values, int[] positions) {
        @Nullable Object[] picked = new Object[positions.length];
        for (int i = 0; i < picked.length; i++) {
            picked[i] = values[positions[i]];
        }
        return picked;
    }

    /** Splits changes into runs of consecutive ones that have the same shape. */
    static List<List<ObjectChange>> runs(List<ObjectChange> changes, Function<ObjectChange, Object> shapeOf) {
        List<List<ObjectChange>> runs = new ArrayList<>();
        Object shape = null;
        for (ObjectChange change : changes) {
            Object next = shapeOf.apply(change);
            if (!next.equals(shape)) {
                runs.add(new ArrayList<>());
                shape = next;
            }
            runs.get(runs.size() - 1).add(change);
        }
        return runs;
    }
}
