package dev.eof.access.schema;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.ExistingTable;
import dev.eof.access.adaptor.MigrationStep;
import dev.eof.access.adaptor.Migrator;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.naming.NameLookup;
import dev.eof.access.naming.Spellings;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Table;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Stands in for the migrator that an adaptor lacks. It sees what scans and descriptions show, and can only make tables. */
public final class DescribingMigrator implements Migrator {
    private final Adaptor adaptor;

    DescribingMigrator(Adaptor adaptor) {
        this.adaptor = adaptor;
    }

    /** A description does not name the connection's own schema, which a model may do. */
    public static Optional<TableDescription> descriptionOf(Table table, List<TableDescription> described) {
        Function<TableDescription, String> name = stored -> stored.name().toString();
        return NameLookup.among(table.qualifiedName(), described, name, name)
                .or(() -> NameLookup.among(table.name(), described, name, name));
    }

    /** Tables are made only where they are missing, so runs need not exclude each other. */
    @Override
    public void lock(String name) {}

    @Override
    public Optional<ExistingTable> find(TableDefinition definition) {
        return ScannedTable.find(
                adaptor, definition.table(), describe(definition.table()).orElse(null));
    }

    private Optional<TableDescription> describe(Table table) {
        try {
            return descriptionOf(
                    table,
                    adaptor.describeTables(name -> Spellings.fold(name.name()).equals(Spellings.fold(table.name()))));
        } catch (StoreException e) {
            // A scan still tells whether the table exists, and reports an outage.
            return Optional.empty();
        }
    }

    @Override
    public List<MigrationStep> stepsFor(List<SchemaChange> changes) {
        for (SchemaChange change : changes) {
            if (!(change instanceof SchemaChange.CreateTable)) {
                throw new UnsupportedByStoreException("This store's adaptor has no steps for migrations, so it cannot "
                        + change.description() + ". Do that by hand.");
            }
        }
        List<TableDefinition> tables = changes.stream().map(SchemaChange::table).toList();
        return List.of(new MigrationStep(
                "create the tables "
                        + tables.stream().map(TableDefinition::table).toList(),
                adaptor.describeSchema(tables),
                progress -> {
                    try (AdaptorChannel channel = adaptor.openChannel()) {
                        channel.createTables(tables);
                        channel.completeTables(tables);
                    }
                }));
    }

    @Override
    public void close() {}
}
