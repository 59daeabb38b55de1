package dev.eof.access.schema;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.ExistingTable;
import dev.eof.access.adaptor.MigrationStep;
import dev.eof.access.adaptor.Migrator;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.StoredValue;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.naming.NameLookup;
import dev.eof.access.naming.Spellings;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Index;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Stands in for the migrator that an adaptor lacks. It sees what scans and descriptions show, and can only make tables. */
public final class DescribingMigrator implements Migrator {
    private static final String NO_STEPS = "This store's adaptor has no steps for migrations, so it cannot ";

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
        Table table = definition.table();
        Optional<TableDescription> stored = describe(table);
        boolean exists;
        try (AdaptorChannel channel = adaptor.openChannel()) {
            exists = stored.isPresent() || channel.hasTable(table);
        }
        if (!exists && !table.formerNames().isEmpty()) {
            throw new UnsupportedByStoreException(NO_STEPS + "rename a table to " + table
                    + ". Rename it by hand, or remove \"renamedFrom\" from " + table.entity() + ".");
        }
        return exists ? Optional.of(new Scanned(table, stored.orElse(null))) : Optional.empty();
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
                throw new UnsupportedByStoreException(NO_STEPS + change.description() + ". Do that by hand.");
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

    /** A table whose rows are read under the model's present names. */
    private final class Scanned implements ExistingTable {
        private final Table table;
        private final @Nullable TableDescription stored;

        Scanned(Table table, @Nullable TableDescription stored) {
            this.table = table;
            this.stored = stored;
        }

        @Override
        public List<String> names() {
            return List.of(table.name());
        }

        @Override
        public Optional<Column> column(Attribute attribute) {
            String name = attribute.externalName();
            if (stored == null || !isDeclared()) {
                if (attribute.defaultValue().isPresent()
                        && attribute.formerNames().isEmpty()
                        && !isReadable(attribute)) {
                    return Optional.empty();
                }
                String found = attribute.formerNames().stream()
                        .filter(former -> stored == null
                                ? !isReadable(attribute) || !hasValue(attribute)
                                : DescribedLimits.column(stored, former).isPresent())
                        .findFirst()
                        .orElse(name);
                return Optional.of(
                        found.equals(name)
                                ? new Column(List.of(name), Standing.UNDECLARED, Standing.UNDECLARED)
                                : unread(found));
            }
            return Stream.concat(Stream.of(name), attribute.formerNames().stream())
                    .flatMap(each -> DescribedLimits.column(stored, each)
                            .map(column -> each.equals(name) ? declared(name, attribute, column) : unread(each))
                            .stream())
                    .findFirst();
        }

        /** No scan can read a column under its former name, and its rename is refused in any case. */
        private static Column unread(String formerName) {
            return new Column(List.of(formerName), Standing.MET, Standing.MET);
        }

        private boolean isDeclared() {
            return stored != null && stored.basis() == TableDescription.Basis.CATALOG;
        }

        private boolean isReadable(Attribute attribute) {
            try (Cursor<StoredValue[]> rows = rows(List.of(attribute))) {
                rows.next();
                return true;
            } catch (StoreException e) {
                return false;
            }
        }

        private static Column declared(String name, Attribute attribute, ColumnDescription column) {
            List<TableDifference.Aspect> misfits = DescribedLimits.misfits(attribute, column);
            boolean nulls = misfits.contains(TableDifference.Aspect.NULLS);
            return new Column(
                    List.of(name),
                    misfits.size() > (nulls ? 1 : 0) ? Standing.UNMET : Standing.MET,
                    nulls ? Standing.UNMET : Standing.UNDECLARED);
        }

        /** Without a description, a rename counts as done once a row has a value under the new name, or there is no row. */
        private boolean hasValue(Attribute attribute) {
            try (Cursor<StoredValue[]> rows = rows(List.of(attribute))) {
                StoredValue[] row = rows.next();
                boolean isEmpty = row == null;
                while (row != null && row[0] instanceof StoredValue.Missing) {
                    row = rows.next();
                }
                return isEmpty || row != null;
            }
        }

        @Override
        public Standing uniqueKey(List<Attribute> columns) {
            return Standing.UNDECLARED;
        }

        @Override
        public Standing index(Index index) {
            return Standing.UNDECLARED;
        }

        @Override
        public Cursor<StoredValue[]> rows(List<Attribute> columns) {
            StoredValue missing = isDeclared() ? StoredValue.Missing.NULL : StoredValue.Missing.ABSENT;
            AdaptorChannel channel = adaptor.openChannel();
            try {
                return channel.select(Query.of(table, columns, Condition.always()))
                        .map(row -> Arrays.stream(row)
                                .map(value -> value == null ? missing : new StoredValue.OwnType(value))
                                .toArray(StoredValue[]::new))
                        .onClose(channel::close);
            } catch (RuntimeException e) {
                channel.close();
                throw e;
            }
        }
    }
}
