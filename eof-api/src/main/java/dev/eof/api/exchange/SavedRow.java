package dev.eof.api.exchange;

import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectChange;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a save did to one row, and how much that says about the row's other values.
 *
 * @param change the object's whole change, with any keys that the save made
 * @param certainty which values the store is known to hold now, besides those that changed
 */
public record SavedRow(ObjectChange change, Certainty certainty) {
    /** Which values of a saved row the store is known to hold. */
    public enum Certainty {
        /** The store compared nothing. */
        CHANGED_VALUES,
        /** The store compared the locking attributes. */
        LOCKING_VALUES,
        /** The row was inserted or read back. */
        ALL_VALUES
    }

    /** This change and a later one of the same row, as one. */
    SavedRow followedBy(SavedRow later) {
        if (later.change.kind() != ObjectChange.Kind.UPDATE) {
            return later;
        }
        @Nullable Object[] values = later.over(change.values());
        return change.kind() == ObjectChange.Kind.INSERT
                ? new SavedRow(ObjectChange.insert(change.entity(), values), certainty)
                : new SavedRow(
                        ObjectChange.update(change.entity(), change.base(), values),
                        certainty.compareTo(later.certainty) > 0 ? certainty : later.certainty);
    }

    /** Lays the values that are certain over those of an existing snapshot. */
    @Nullable
    Object[] over(@Nullable Object[] current) {
        Entity entity = change.entity();
        boolean compared = certainty == Certainty.LOCKING_VALUES;
        // Under a version, values of another version must not be mixed with ours.
        if (certainty == Certainty.ALL_VALUES
                || current == change.base()
                || (compared && entity.versionAttribute().isPresent() && entity.conflicts(current, change.base()))) {
            return change.values();
        }
        @Nullable Object[] merged = current.clone();
        Stream.concat(change.changedAttributes().stream(), compared ? entity.lockingAttributes().stream() : Stream.of())
                .forEach(attribute -> merged[attribute.index()] = change.values()[attribute.index()]);
        return merged;
    }
}
