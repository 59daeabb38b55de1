package dev.eof.access;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.rows.Adaptors;
import dev.eof.access.rows.JsonColumns;
import dev.eof.access.rows.RowReader;
import dev.eof.access.schema.TableDefinitions;
import dev.eof.api.StoreException;
import dev.eof.api.exchange.Batching;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Model;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreRegistry;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ObjLongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Creates the tables, collections or files of one model, and copies its rows to another store. Thread-safe. */
public final class Schema {
    private final Store store;
    private final Model model;
    private final List<TableDefinition> tables;

    private Schema(Store store, Model model) {
        this.store = store;
        this.model = model;
        this.tables = TableDefinitions.of(model.entities());
    }

    /**
     * The schema of a model, in the store that its connection names.
     *
     * @param coordinator the {@code ObjectStoreCoordinator}, which must stay open while this is used
     */
    public static Schema of(StoreRegistry coordinator, String modelName) {
        return new Schema(
                DatabaseContext.of(coordinator, modelName).store,
                coordinator.modelGroup().model(modelName));
    }

    /** Creates the schema of every model that a database context serves. */
    public static void createAll(StoreRegistry coordinator) {
        for (Model model : coordinator.modelGroup().storedModels()) {
            if (coordinator.storeForModel(model.name()) instanceof DatabaseContext) {
                of(coordinator, model.name()).create();
            }
        }
    }

    /** What {@link #create} does, as statements in the store's language. */
    public List<String> script() {
        return store.adaptor.describeSchema(withOurTables());
    }

    /** Creates what is missing, with indexes on foreign keys, and the key counter and save journal if saves may need them. It changes and drops nothing that exists. */
    public void create() {
        try (AdaptorChannel channel = store.openChannel()) {
            channel.createTables(withOurTables());
            channel.completeTables(tables);
        }
    }

    private List<TableDefinition> withOurTables() {
        return Stream.concat(tables.stream(), TableDefinitions.of(store.systemEntities()).stream())
                .toList();
    }

    /**
     * Creates the schema in another store, and streams every row into it. The source should not change meanwhile.
     *
     * @param progress hears a table's name and its rows so far: at its start, now and then, and at its end
     * @return the number of rows copied
     * @throws StoreException before copying anything if one of the tables already holds rows there; or later, saying
     *     that the target is incomplete
     */
    public long copyTo(ConnectionSettings target, ObjLongConsumer<String> progress) {
        ConnectionSettings settings = target.resolved();
        try (Adaptor adaptor = new Adaptors().providerFor(settings).open(settings);
                AdaptorChannel to = adaptor.openChannel();
                AdaptorChannel from = store.openChannel()) {
            RowReader targetReader = new RowReader(adaptor);
            for (TableDefinition table : tables) {
                store.reader.select(from, all(table).withPage(0, 1)).toList();
                if (holdsRows(targetReader, to, table)) {
                    throw new StoreException("The target already has rows in " + table.table()
                            + ". Nothing was copied. Copy into an empty store.");
                }
            }
            to.createTables(tables);
            try {
                long total = 0;
                for (TableDefinition table : tables) {
                    total += copy(table, from, to, new JsonColumns(adaptor), progress);
                }
                to.completeTables(tables);
                return total;
            } catch (StoreException e) {
                throw new StoreException(
                        e.getMessage() + " The copy of " + model
                                + " is incomplete: empty the target before trying again.",
                        e);
            }
        }
    }

    private long copy(
            TableDefinition table,
            AdaptorChannel from,
            AdaptorChannel to,
            JsonColumns json,
            ObjLongConsumer<String> progress) {
        String name = table.table().qualifiedName();
        AtomicLong copied = new AtomicLong();
        progress.accept(name, 0);
        try (Cursor<@Nullable Object[]> rows = store.reader.select(from, all(table))) {
            to.load(table, json.encode(rows, table.columns()).map(row -> {
                if (copied.incrementAndGet() % Batching.SIZE == 0) {
                    progress.accept(name, copied.get());
                }
                return row;
            }));
        }
        progress.accept(name, copied.get());
        return copied.get();
    }

    private static boolean holdsRows(RowReader reader, AdaptorChannel channel, TableDefinition table) {
        return channel.hasTable(table.table())
                && !reader.select(
                                channel,
                                all(table)
                                        .withColumns(table.table().primaryKey())
                                        .withPage(0, 1))
                        .toList()
                        .isEmpty();
    }

    private static Query all(TableDefinition table) {
        return Query.of(table.table(), table.columns(), Condition.always());
    }
}
