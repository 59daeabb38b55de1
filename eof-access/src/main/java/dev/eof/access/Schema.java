package dev.eof.access;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.schema.ModelCopy;
import dev.eof.access.schema.SchemaLag;
import dev.eof.access.schema.TableDefinitions;
import dev.eof.access.store.Adaptors;
import dev.eof.access.store.OpenAdaptor;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Model;
import dev.eof.api.spi.StoreRegistry;
import java.util.List;
import java.util.function.ObjLongConsumer;
import java.util.stream.Stream;

/** Creates the tables, collections or files of one model, and copies its rows to another store. Thread-safe. */
public final class Schema {
    private final OpenAdaptor store;
    private final Model model;
    private final List<TableDefinition> tables;

    private Schema(OpenAdaptor store, Model model) {
        this.store = store;
        this.model = model;
        this.tables = TableDefinitions.of(model.storedEntities());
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
        return store.adaptor.describeSchema(withSystemTables());
    }

    /**
     * Creates the missing tables, the indexes of foreign keys and those that the model declares, and the key counter and
     * save journal if saves may need them. It changes and drops nothing that exists.
     *
     * @throws StoreException before creating anything, if a table lacks a column, a name or a default that a {@link
     *     Migration} would give it
     */
    public void create() {
        SchemaLag.requireNone(model, store.environment.models(), store.adaptor);
        try (AdaptorChannel channel = store.openChannel()) {
            channel.createTables(withSystemTables());
            channel.completeTables(tables);
        }
    }

    private List<TableDefinition> withSystemTables() {
        return Stream.concat(tables.stream(), TableDefinitions.of(store.systemTables.needed()).stream())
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
            return new ModelCopy(store.adaptor, from, adaptor, to, progress).copy(model);
        }
    }
}
