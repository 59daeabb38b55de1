package dev.eof.access.schema;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.rows.JsonColumns;
import dev.eof.access.rows.RowReader;
import dev.eof.api.StoreException;
import dev.eof.api.exchange.Batching;
import dev.eof.api.model.Model;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** Creates a model's tables in an empty store, and streams every row into them from another. The caller owns both channels. */
public final class ModelCopy {
    private final RowReader sourceReader;
    private final AdaptorChannel from;
    private final RowReader targetReader;
    private final JsonColumns targetJson;
    private final AdaptorChannel to;
    private final ObjLongConsumer<String> progress;

    /** The progress listener hears a table's name and its rows so far: at its start, now and then, and at its end. */
    public ModelCopy(
            Adaptor source, AdaptorChannel from, Adaptor target, AdaptorChannel to, ObjLongConsumer<String> progress) {
        this.sourceReader = new RowReader(source);
        this.from = from;
        this.targetReader = new RowReader(target);
        this.targetJson = new JsonColumns(target);
        this.to = to;
        this.progress = progress;
    }

    /** Returns the number of rows copied. */
    public long copy(Model model) {
        List<TableDefinition> tables = TableDefinitions.of(model.storedEntities());
        for (TableDefinition table : tables) {
            // A source table that cannot be read fails here, while the target is still untouched.
            sourceReader.select(from, allRows(table).withPage(0, 1)).toList();
            if (targetHoldsRows(table)) {
                throw new StoreException("The target already has rows in " + table.table()
                        + ". Nothing was copied. Copy into an empty store.");
            }
        }
        to.createTables(tables);
        try {
            long total = 0;
            for (TableDefinition table : tables) {
                total += copyRows(table);
            }
            to.completeTables(tables);
            return total;
        } catch (StoreException e) {
            throw new StoreException(
                    e.getMessage() + " The copy of " + model + " is incomplete: empty the target before trying again.",
                    e);
        }
    }

    private long copyRows(TableDefinition table) {
        String name = table.table().qualifiedName();
        AtomicLong copied = new AtomicLong();
        progress.accept(name, 0);
        try (Cursor<@Nullable Object[]> rows = sourceReader.select(from, allRows(table))) {
            to.load(table, targetJson.encode(rows, table.columns()).map(row -> {
                if (copied.incrementAndGet() % Batching.SIZE == 0) {
                    progress.accept(name, copied.get());
                }
                return row;
            }));
        }
        progress.accept(name, copied.get());
        return copied.get();
    }

    private boolean targetHoldsRows(TableDefinition table) {
        Query firstKey = allRows(table).withColumns(table.table().primaryKey()).withPage(0, 1);
        return to.hasTable(table.table())
                && !targetReader.select(to, firstKey).toList().isEmpty();
    }

    private static Query allRows(TableDefinition table) {
        return Query.of(table.table(), table.columns(), Condition.always());
    }
}
