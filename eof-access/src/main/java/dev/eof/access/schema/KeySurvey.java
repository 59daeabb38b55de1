package dev.eof.access.schema;

import dev.eof.access.support.ForbiddingRows;
import dev.eof.api.exchange.KeyDigests;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Join;
import dev.eof.api.value.Tuple;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Finds the rows that would break a unique or a foreign key after a migration. The heap does not grow with the rows. */
final class KeySurvey {
    private KeySurvey() {}

    static Optional<TableDifference> duplicates(TableRows table, List<Attribute> key) {
        Entity entity = table.definition.table().entity();
        KeyDigests seen = new KeyDigests();
        KeyDigests repeated = new KeyDigests();
        forEachKey(table, key, (row, values) -> {
            if (!seen.add(entity, values)) {
                repeated.add(entity, values);
            }
        });
        if (repeated.isEmpty()) {
            return Optional.empty();
        }
        ForbiddingRows rows = new ForbiddingRows();
        forEachKey(table, key, (row, values) -> {
            if (repeated.has(entity, values)) {
                rows.add(row::key);
            }
        });
        return forbidden(
                key,
                " is to be unique, but would have the same value as another row in " + rows
                        + ". Make them differ first.");
    }

    /** @param target null if its table does not exist yet */
    static Optional<TableDifference> dangling(TableRows table, Join key, @Nullable TableRows target) {
        Entity entity = key.table().entity();
        KeyDigests targets = new KeyDigests();
        if (target != null) {
            forEachKey(target, target.definition.table().primaryKey(), (row, values) -> targets.add(entity, values));
        }
        ForbiddingRows rows = new ForbiddingRows();
        forEachKey(table, key.from(), (row, values) -> {
            if (!targets.has(entity, values)) {
                rows.add(row::key);
            }
        });
        return rows.isEmpty()
                ? Optional.empty()
                : forbidden(
                        key.from(),
                        " would refer to no " + entity + " in " + rows
                                + ". Mend those rows, or give the relationship \"nullIfMissing\".");
    }

    private static Optional<TableDifference> forbidden(List<Attribute> key, String problem) {
        return Optional.of(new TableDifference.Forbidden((key.size() == 1 ? key.get(0) : key) + problem, false));
    }

    /** A key with a null is left out, since no constraint applies to it. */
    private static void forEachKey(TableRows table, List<Attribute> key, BiConsumer<TableRows.Row, Tuple> action) {
        table.forEach(key, row -> {
            @Nullable Object[] values = new Object[key.size()];
            for (int i = 0; i < values.length; i++) {
                Object value = row.migrated(key.get(i));
                values[i] = value instanceof BigDecimal decimal ? decimal.stripTrailingZeros() : value;
            }
            Tuple tuple = Tuple.of(values);
            if (!tuple.hasNull()) {
                action.accept(row, tuple);
            }
        });
    }
}
