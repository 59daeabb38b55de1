package dev.eof.access.rows;

import dev.eof.access.adaptor.TableEffect;
import dev.eof.access.adaptor.Write;
import dev.eof.api.ConstraintException;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Updates or deletes rows of one table, and makes sure that each write hits the row that it was meant for. */
final class RowChanges {
    /** How a write knows that its row is still as it was read. */
    enum Guard {
        /** It compares the locking attributes. */
        VALUES,
        /** It only needs a row with its key. */
        KEY,
        /** The save has compared and locked the row, so whatever has happened to it since is the save's own doing. */
        LOCKED
    }

    private final WrittenTable target;
    private final Table table;
    private final Guard guard;
    private final List<Attribute> compared;
    private final Map<ObjectChange, @Nullable Object[]> rowsAfter;

    /** The whole rows that the writes return are put into the map. */
    RowChanges(WrittenTable target, Guard guard, Map<ObjectChange, @Nullable Object[]> rowsAfter) {
        this.target = target;
        this.table = target.table;
        this.guard = guard;
        this.rowsAfter = rowsAfter;
        this.compared = new ArrayList<>(table.primaryKey());
        if (guard == Guard.VALUES) {
            table.entity().lockingAttributes().stream()
                    .filter(table.columns()::contains)
                    .forEach(compared::add);
        }
    }

    /** Locks the rows of some changes, and tells whether all are as expected. */
    boolean lock(List<ObjectChange> changes) {
        Map<Tuple, @Nullable Object[]> stored = target.read(compared, changes, true);
        for (ObjectChange change : changes) {
            @Nullable Object[] row = stored.get(WrittenTable.keyOf(change));
            if (!WrittenTable.holds(row, change.base(), compared)) {
                refuseIfProtected(change, row);
                return false;
            }
        }
        return true;
    }

    /** Returns false on a conflict. */
    boolean write(List<ObjectChange> changes) {
        if (changes.size() == 1
                || changes.get(0).kind() == ObjectChange.Kind.DELETE
                || !target.has(TableEffect.HAS_HIDDEN_UNIQUE_KEYS)) {
            return writeInOrder(changes);
        }
        try {
            return tentatively(changes);
        } catch (ConstraintException e) {
            return writeInAnyOrder(changes);
        }
    }

    private boolean writeInOrder(List<ObjectChange> changes) {
        boolean deletes = changes.get(0).kind() == ObjectChange.Kind.DELETE;
        return deletes
                ? writeRun(changes)
                : WrittenTable.runs(changes, ObjectChange::changedAttributes).stream()
                        .allMatch(this::writeRun);
    }

    /** Puts off each update that the store refuses, for as long as another one succeeds and may have made room for it. */
    private boolean writeInAnyOrder(List<ObjectChange> changes) {
        for (List<ObjectChange> waiting = changes; !waiting.isEmpty(); ) {
            List<ObjectChange> refused = new ArrayList<>();
            for (ObjectChange change : waiting) {
                try {
                    if (!tentatively(List.of(change))) {
                        return false;
                    }
                } catch (ConstraintException e) {
                    refused.add(change);
                    if (refused.size() == waiting.size()) {
                        throw e;
                    }
                }
            }
            // A chain that was met from the wrong end is then finished in one more pass.
            Collections.reverse(refused);
            waiting = refused;
        }
        return true;
    }

    private boolean tentatively(List<ObjectChange> changes) {
        AtomicBoolean written = new AtomicBoolean();
        target.channel.tentatively(() -> written.set(writeInOrder(changes)));
        return written.get();
    }

    private boolean writeRun(List<ObjectChange> run) {
        boolean deletes = run.get(0).kind() == ObjectChange.Kind.DELETE;
        List<Attribute> columns = deletes
                ? List.of()
                : run.get(0).changedAttributes().stream()
                        .filter(table.columns()::contains)
                        .toList();
        if (!deletes && columns.isEmpty()) {
            // Another of the object's tables changes, and this one need only be as it was.
            return lock(run);
        }
        if (!deletes) {
            target.checkUniqueKeys(run);
        }
        int matched = send(columns, withRoutingColumns(), run);
        if (matched > run.size()) {
            throw new StoreException("Several rows of " + table + " have the same primary key " + table.primaryKey()
                    + ". Nothing was saved. Remove the duplicates, or correct the model.");
        }
        return matched == run.size() || finish(columns, run, matched);
    }

    /** A row that has moved to another server is missed by these, and then found by {@link #finish}. */
    private List<Attribute> withRoutingColumns() {
        List<Attribute> routing = target.channel.routingColumns(table);
        return routing.isEmpty()
                ? compared
                : Stream.concat(compared.stream(), routing.stream().filter(target.fetched::contains))
                        .distinct()
                        .toList();
    }

    /**
     * A store may spell a value otherwise than we do, and so miss a row that has not changed. Such rows are written by
     * key alone. Any other miss is a conflict.
     */
    private boolean finish(List<Attribute> columns, List<ObjectChange> run, int matched) {
        List<Attribute> read =
                Stream.concat(compared.stream(), columns.stream()).distinct().toList();
        Map<Tuple, @Nullable Object[]> stored = target.read(read, run, true);
        List<ObjectChange> missed = new ArrayList<>();
        for (ObjectChange change : run) {
            @Nullable Object[] row = stored.get(WrittenTable.keyOf(change));
            if (row == null && guard == Guard.LOCKED && !columns.isEmpty()) {
                throw new StoreException("Another write of this save made the store delete the " + table.entity() + " "
                        + WrittenTable.keyOf(change)
                        + ", which has edits. Nothing was saved. Delete it too, or drop its edits.");
            }
            refuseIfProtected(change, row);
            boolean done = columns.isEmpty()
                    ? row == null
                    : rowsAfter.containsKey(change) || WrittenTable.holds(row, change.values(), columns);
            if (!done && !WrittenTable.holds(row, change.base(), compared)) {
                return false;
            }
            if (!done) {
                missed.add(change);
            }
        }
        // A row that looks written but was not counted was changed, to the same values, by someone else.
        if (guard != Guard.LOCKED && matched + missed.size() != run.size()) {
            return false;
        }
        if (missed.isEmpty() || send(columns, table.primaryKey(), missed) == missed.size()) {
            return true;
        }
        // A row that was just read in a transaction cannot have gone since.
        if (target.hasTransactions()) {
            throw refused(missed.get(0));
        }
        return false;
    }

    /** Row security hides from a locking query the rows that the account may read but not change. */
    private void refuseIfProtected(ObjectChange change, @Nullable Object @Nullable [] locked) {
        if (locked == null
                && target.has(TableEffect.HIDES_ROWS)
                && WrittenTable.holds(
                        target.read(compared, List.of(change), false).get(WrittenTable.keyOf(change)),
                        change.base(),
                        compared)) {
            throw refused(change);
        }
    }

    private StoreException refused(ObjectChange change) {
        return new StoreException("The store did not " + change.kind().name().toLowerCase(Locale.ROOT) + " the "
                + table.entity() + " " + WrittenTable.keyOf(change)
                + ", although nobody else has changed it. Nothing was saved. Look for a row-security policy, a trigger or a rule on "
                + table + " that keeps this account from it.");
    }

    private int send(List<Attribute> columns, List<Attribute> matching, List<ObjectChange> run) {
        int[] set = Attribute.indexes(columns);
        int[] expected = Attribute.indexes(matching);
        List<Write.Row> rows = run.stream()
                .map(change -> new Write.Row(
                        WrittenTable.pick(change.values(), set),
                        WrittenTable.pick(change.base(), expected),
                        change.isInterim()))
                .toList();
        Write write = target.encode(
                new Write(columns.isEmpty() ? Write.Kind.DELETE : Write.Kind.UPDATE, table, columns, matching, rows));
        if (columns.isEmpty() || !target.altersValues() || !target.canReturn(write)) {
            return target.channel.write(write);
        }
        List<@Nullable Object[]> returned = target.writeReturning(write, target.fetched);
        Map<Tuple, @Nullable Object[]> byKey = new HashMap<>();
        returned.forEach(row -> byKey.put(table.entity().keyOf(row), row));
        for (ObjectChange change : run) {
            rowsAfter.compute(change, (unused, earlier) -> byKey.get(WrittenTable.keyOf(change)));
        }
        return returned.size();
    }
}
