package dev.eof.access.rows;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.api.ConstraintException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Enforces primary and unique keys for stores that do not. */
final class UniqueKeys {
    private final RowReader reader;

    UniqueKeys(RowReader reader) {
        this.reader = reader;
    }

    /** Throws if inserts or updates that are about to be written would give two rows the same key. */
    void check(AdaptorChannel channel, Table table, List<ObjectChange> changes) {
        check(channel, table, table.primaryKey(), changes);
        table.uniqueKeys().forEach(key -> check(channel, table, key, changes));
    }

    private void check(AdaptorChannel channel, Table table, List<Attribute> key, List<ObjectChange> changes) {
        int[] positions = Attribute.indexes(key);
        Set<Tuple> taken = new HashSet<>();
        Set<Tuple> released = new HashSet<>();
        boolean duplicate = false;
        for (ObjectChange change : changes) {
            Tuple before = change.kind() == ObjectChange.Kind.INSERT ? null : Tuple.pick(change.base(), positions);
            Tuple after = Tuple.pick(change.values(), positions);
            if (!after.equals(before)) {
                duplicate |= !after.hasNull() && !taken.add(after);
                Optional.ofNullable(before).ifPresent(released::add);
            }
        }
        taken.removeAll(released);
        if (duplicate
                || (!taken.isEmpty()
                        && reader.count(
                                        channel,
                                        Query.of(table, key, new Condition.In(key, taken))
                                                .withPage(0, 1))
                                > 0)) {
            throw new ConstraintException(
                    ConstraintException.Kind.UNIQUE,
                    table.entity().name(),
                    "another row of " + table + " has the same "
                            + key.stream().map(Attribute::name).collect(Collectors.joining(", ")) + ".",
                    null);
        }
    }
}
