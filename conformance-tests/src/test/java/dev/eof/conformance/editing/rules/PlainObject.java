package dev.eof.conformance.editing.rules;

import dev.eof.conformance.editing.rules.Club.Id;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/** One object of one context in the plain model: what it shows, what it started from, and what the program has seen. */
final class PlainObject {
    final Id id;

    /** The values that its edits start from; null unless its parent or the store has it. Rows are never changed. */
    Map<String, Object> row;

    Map<String, Object> values;
    Set<String> written = Set.of();
    boolean present;

    /** Whether someone else has deleted its row. */
    boolean gone;

    /** Whether the context has never had a row for it, as when it was first asked about while its row was deleted. */
    boolean neverStored;

    /** Whether it is new, and was taken from its owner. */
    boolean released;

    final Set<String> read = new HashSet<>();

    /** What the program last saw of each value that has changed since. */
    final Map<String, Object> missed = new HashMap<>();

    /** The missed values that the edits would overwrite. */
    Set<String> overwrites = Set.of();

    PlainObject(Id id, Map<String, Object> row) {
        this.id = id;
        this.row = row;
        this.values = row != null ? row : Club.blankRow(id);
        this.present = row != null;
        this.neverStored = row == null;
    }

    PlainObject state() {
        PlainObject copy = new PlainObject(id, row);
        copy.restore(this);
        return copy;
    }

    void restore(PlainObject state) {
        values = state.values;
        written = state.written;
        present = state.present;
        released = state.released;
        overwrites = state.overwrites;
    }

    boolean isEdited() {
        return row == null ? present : !present || !written.isEmpty();
    }

    /** Whether the lists of its owners hold it. */
    boolean isListed() {
        return present && (isEdited() || !gone);
    }

    boolean overwritesUnread() {
        return overwrites.stream().anyMatch(missed::containsKey);
    }

    void noteRead(String column) {
        read.add(column);
        if (!overwrites.contains(column)) {
            missed.remove(column);
        }
    }

    /** Notes the values that the program has read and that are about to change under it. */
    void notice(Map<String, Object> newer) {
        for (String column : differences(values, newer)) {
            if (read.contains(column) && Club.counts(id, column)) {
                if (!missed.containsKey(column)) {
                    missed.put(column, values.get(column));
                }
                if (!overwrites.contains(column) && Objects.equals(missed.get(column), newer.get(column))) {
                    missed.remove(column);
                }
            }
        }
    }

    /** Shows a row, with no edits. */
    void become(Map<String, Object> newRow) {
        row = newRow;
        neverStored = false;
        values = newRow;
        written = Set.of();
        overwrites = Set.of();
        present = true;
        released = false;
        gone = false;
    }

    /** Leaves the graph and keeps its values, as after a saved delete. */
    void withdraw() {
        become(values);
        row = null;
        present = false;
    }

    /** Puts the edited properties, each one whole, on top of another row. */
    void rebase(Map<String, Object> theirs) {
        Set<String> kept = Club.whole(written);
        Set<String> mixed = new HashSet<>(kept);
        mixed.retainAll(differences(values, theirs));
        kept.addAll(Club.whole(mixed));
        values = with(theirs, values, kept);
        row = theirs;
        written = differences(values, theirs);
        gone = false;
    }

    /** In a nested context, gives up the properties that it shows of a save that was rolled back. */
    void takeBack(Map<String, Object> uncommitted, Map<String, Object> committed) {
        Set<String> changed = differences(uncommitted, committed);
        Set<String> otherwise = differences(row, uncommitted);
        otherwise.retainAll(changed);
        changed.removeAll(Club.whole(otherwise));
        if (!changed.isEmpty() && isEdited()) {
            rebase(with(row, committed, changed));
        } else if (!changed.isEmpty()) {
            row = with(row, committed, changed);
            values = row;
        }
    }

    static Set<String> differences(Map<String, Object> a, Map<String, Object> b) {
        return a.keySet().stream()
                .filter(column -> !Objects.equals(a.get(column), b.get(column)))
                .collect(Collectors.toCollection(HashSet::new));
    }

    /** A copy of a row that has some columns from another. */
    static Map<String, Object> with(Map<String, Object> row, Map<String, Object> other, Collection<String> columns) {
        Map<String, Object> merged = new HashMap<>(row);
        columns.forEach(column -> merged.put(column, other.get(column)));
        return merged;
    }
}
