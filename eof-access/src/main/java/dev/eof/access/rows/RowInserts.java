package dev.eof.access.rows;

import dev.eof.access.adaptor.TableEffect;
import dev.eof.access.adaptor.Write;
import dev.eof.api.ConstraintException;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Tuple;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Inserts rows into one table, and puts the keys and defaults that the store made into their values. */
final class RowInserts {
    private final WrittenTable target;
    private final Table table;
    private final Map<ObjectChange, @Nullable Object[]> rowsAfter;
    private final Set<Tuple> randomKeys;

    /** The whole rows that are read on the way are put into the map. */
    RowInserts(WrittenTable target, Map<ObjectChange, @Nullable Object[]> rowsAfter, Set<Tuple> randomKeys) {
        this.randomKeys = randomKeys;
        this.target = target;
        this.table = target.table;
        this.rowsAfter = rowsAfter;
    }

    void write(List<ObjectChange> changes) {
        WrittenTable.runs(changes, this::omitted).forEach(this::insert);
    }

    /** The columns that a change leaves to the store. An earlier table of the same object may have made the key. */
    private List<Attribute> omitted(ObjectChange change) {
        Attribute key = table.primaryKey().get(0);
        if (table.entity().defaultedAttributes().isEmpty()) {
            return change.values()[key.index()] == null ? List.of(key) : List.of();
        }
        return target.fetched.stream()
                .filter(column ->
                        change.values()[column.index()] == null && (column == key || isDefaulted(change, column)))
                .toList();
    }

    /** A replay names no defaults, but a required value can be null there only because its default was read as null. */
    private boolean isDefaulted(ObjectChange change, Attribute column) {
        return change.defaulted().contains(column)
                || (column.isRequired() && table.entity().defaultedAttributes().contains(column));
    }

    private void insert(List<ObjectChange> run) {
        List<Attribute> omitted = omitted(run.get(0));
        List<Attribute> defaulted =
                omitted.stream().filter(Attribute::hasStoreDefault).toList();
        if (!target.has(TableEffect.FILLS_DEFAULTS) && !defaulted.isEmpty()) {
            defaulted.forEach(this::requireOptional);
            omitted = omitted.stream().filter(table.primaryKey()::contains).toList();
        }
        insert(run, omitted, omitted.stream().anyMatch(defaulted::contains));
    }

    private void requireOptional(Attribute column) {
        if (column.isRequired()) {
            throw new ConstraintException(
                    ConstraintException.Kind.NOT_NULL,
                    table.entity().name(),
                    column + " is required, and its store has no defaults. Set a value.",
                    null);
        }
    }

    private void insert(List<ObjectChange> run, List<Attribute> omitted, boolean takesDefaults) {
        List<Attribute> columns = target.fetched.stream()
                .filter(column -> !omitted.contains(column)
                        && (!column.isReadOnly() || (table.primaryKey().contains(column) && !column.hasStoreDefault())))
                .toList();
        int[] positions = Attribute.indexes(columns);
        Write write = target.encode(Write.insert(
                table,
                columns,
                run.stream()
                        .map(change -> WrittenTable.pick(change.values(), positions))
                        .toList()));
        if (!randomKeys.isEmpty() && run.stream().map(WrittenTable::keyOf).allMatch(randomKeys::contains)) {
            write = write.withRandomKeys();
        }
        target.checkUniqueKeys(run);
        if ((takesDefaults || target.altersValues()) && target.canReturn(write)) {
            List<@Nullable Object[]> rows = returned(write, target.fetched);
            for (int i = 0; i < run.size(); i++) {
                take(run.get(i), rows.get(i), omitted);
                requireKey(run.get(i), rows.get(i));
                rowsAfter.put(run.get(i), rows.get(i));
            }
            return;
        }
        List<Attribute> madeKey =
                omitted.stream().filter(table.primaryKey()::contains).toList();
        boolean counted = true;
        if (madeKey.isEmpty()) {
            counted = target.channel.write(write) >= run.size();
        } else if (madeKey.get(0).hasStoreDefault()) {
            Iterator<@Nullable Object[]> keys = returned(write, madeKey).iterator();
            run.forEach(change -> take(change, keys.next(), madeKey));
        } else {
            Attribute key = madeKey.get(0);
            Iterator<Long> keys = requireAll(target.channel.insertGeneratingKeys(write), write)
                    .iterator();
            run.forEach(change -> change.values()[key.index()] = key.type().convert(keys.next()));
        }
        if (takesDefaults || !counted || target.has(TableEffect.ALTERS_VALUES)) {
            readBack(run, omitted, counted ? List.of() : columns);
        }
    }

    /**
     * Reads the new rows. One that the store did not count may still be there, since a trigger or a rule can put it in
     * a partition, but so may an older row with the same key.
     *
     * @param telling the columns in which a row must equal its change to be taken for the new one
     */
    private void readBack(List<ObjectChange> run, List<Attribute> omitted, List<Attribute> telling) {
        Map<Tuple, @Nullable Object[]> rows = target.read(target.fetched, run, false);
        for (ObjectChange change : run) {
            @Nullable Object[] row = rows.get(WrittenTable.keyOf(change));
            if (!telling.isEmpty() && !WrittenTable.holds(row, change.values(), telling)) {
                throw ignored();
            }
            if (row != null) {
                take(change, row, omitted);
                rowsAfter.put(change, row);
            } else if (target.has(TableEffect.ALTERS_VALUES) && !target.has(TableEffect.HIDES_ROWS)) {
                throw otherKey(change);
            }
        }
    }

    private List<@Nullable Object[]> returned(Write write, List<Attribute> columns) {
        return requireAll(target.writeReturning(write, columns), write);
    }

    private <T> List<T> requireAll(List<T> results, Write write) {
        if (results.size() != write.rows().size()) {
            throw ignored();
        }
        return results;
    }

    private void take(ObjectChange change, @Nullable Object[] row, List<Attribute> columns) {
        for (Attribute column : columns) {
            if (row[column.index()] == null && table.primaryKey().contains(column)) {
                throw new ConstraintException(
                        ConstraintException.Kind.NOT_NULL,
                        table.entity().name(),
                        "the store made no value for the key " + column + ". Set one, or give its column a default.",
                        null);
            }
            change.values()[column.index()] = row[column.index()];
        }
    }

    private void requireKey(ObjectChange change, @Nullable Object[] row) {
        if (!WrittenTable.holds(row, change.values(), table.primaryKey())) {
            throw otherKey(change);
        }
    }

    private StoreException otherKey(ObjectChange change) {
        return new StoreException(
                "The store did not keep the new " + table.entity() + " under its key " + WrittenTable.keyOf(change)
                        + ". Nothing was saved. If a trigger makes the key, give its attribute \"storeDefault\" and leave it unset;"
                        + " otherwise spell the key as the store does.");
    }

    private StoreException ignored() {
        return new StoreException("The store ignored a new " + table.entity() + " without an error. Nothing was saved."
                + " Look for a trigger, a rule or an ON CONFLICT IGNORE on " + table + " that drops the row.");
    }
}
