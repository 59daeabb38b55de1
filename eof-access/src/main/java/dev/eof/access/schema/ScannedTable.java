package dev.eof.access.schema;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.ExistingTable;
import dev.eof.access.adaptor.StoredValue;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.json.JsonValues;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Index;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A table of an adaptor that has no migrator, as far as its description and scans show it. A store without a schema has
 * every table and column, so a former name counts only while something is stored under it.
 */
final class ScannedTable implements ExistingTable {
    private final Adaptor adaptor;
    private final Table table;

    /** Null unless the store declares its columns. */
    private final @Nullable TableDescription declared;

    private final String name;

    /** Whether a former name is in use. No scan can then read the rows, and the migration is refused in any case. */
    private boolean awaitsRename;

    private ScannedTable(Adaptor adaptor, Table table, @Nullable TableDescription stored, String name) {
        this.adaptor = adaptor;
        this.table = table;
        this.declared = stored != null && stored.basis() == TableDescription.Basis.CATALOG ? stored : null;
        this.name = name;
        this.awaitsRename = !name.equals(table.name());
    }

    static Optional<ExistingTable> find(Adaptor adaptor, Table table, @Nullable TableDescription stored) {
        try (AdaptorChannel channel = adaptor.openChannel()) {
            boolean exists = stored != null || channel.hasTable(table);
            Attribute key = table.primaryKey().get(0);
            for (String former : table.formerNames()) {
                Table old = tableOfOneColumn(table, former, key, key.externalName());
                if (channel.hasTable(old) && (!exists || holdsValue(channel, old))) {
                    return Optional.of(new ScannedTable(adaptor, table, stored, former));
                }
            }
            return exists ? Optional.of(new ScannedTable(adaptor, table, stored, table.name())) : Optional.empty();
        }
    }

    /** An adaptor is asked about the tables of models, so a former name needs a model of its own. */
    private static Table tableOfOneColumn(Table like, String name, Attribute attribute, String column) {
        String type = attribute.type().isScalar() ? attribute.type().toString() : "any";
        List<Map<String, Object>> attributes = new ArrayList<>();
        attributes.add(Map.of("name", "value", "externalName", column, "type", type, "readOnly", true));
        Attribute key = like.primaryKey().get(0);
        attributes.add(Map.of(
                "name",
                "key",
                "externalName",
                key.externalName(),
                "type",
                key.type().toString()));
        Map<String, Object> entity = new HashMap<>(Map.of(
                "name",
                like.entity().name(),
                "externalName",
                name,
                "primaryKey",
                List.of("key"),
                "readOnly",
                true,
                "attributes",
                attributes));
        like.schema().ifPresent(schema -> entity.put("schema", schema));
        return ModelGroup.parse(JsonValues.write(Map.of("name", "former", "entities", List.of(entity))))
                .entities()
                .get(0)
                .table();
    }

    private static boolean holdsValue(AdaptorChannel channel, Table probe) {
        try (Cursor<Object> values = channel.select(
                        Query.of(probe, probe.columns().subList(0, 1), Condition.always()))
                .map(row -> row[0])) {
            return values.next() != null;
        } catch (StoreException noSuchColumn) {
            return false;
        }
    }

    @Override
    public List<String> names() {
        return List.of(name);
    }

    @Override
    public Optional<Column> column(Attribute attribute) {
        String found = name.equals(table.name()) ? nameInUse(attribute) : attribute.externalName();
        awaitsRename |= !found.equals(attribute.externalName());
        if (declared != null && !awaitsRename) {
            return DescribedLimits.column(declared, found).map(column -> standingOf(attribute, column));
        }
        return attribute.defaultValue().isPresent() && !isReadable(attribute)
                ? Optional.empty()
                : Optional.of(new Column(List.of(found), Standing.UNDECLARED, Standing.UNDECLARED));
    }

    private String nameInUse(Attribute attribute) {
        for (String former : attribute.formerNames()) {
            try (AdaptorChannel channel = adaptor.openChannel()) {
                if (declared != null
                        ? declared.columns().stream()
                                        .anyMatch(column -> column.name().equalsIgnoreCase(former))
                                && !former.equalsIgnoreCase(attribute.externalName())
                        : holdsValue(channel, tableOfOneColumn(table, name, attribute, former))) {
                    return former;
                }
            }
        }
        return attribute.externalName();
    }

    private static Column standingOf(Attribute attribute, ColumnDescription column) {
        List<TableDifference.Aspect> misfits = DescribedLimits.misfits(attribute, column);
        boolean nulls = misfits.contains(TableDifference.Aspect.NULLS);
        return new Column(
                List.of(attribute.externalName()),
                misfits.size() > (nulls ? 1 : 0) ? Standing.UNMET : Standing.MET,
                nulls ? Standing.UNMET : Standing.UNDECLARED);
    }

    private boolean isReadable(Attribute attribute) {
        try (Cursor<StoredValue[]> rows = rows(List.of(attribute))) {
            rows.next();
            return true;
        } catch (StoreException e) {
            return false;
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
        if (awaitsRename) {
            return Cursor.of(List.of());
        }
        StoredValue missing = declared != null ? StoredValue.Missing.NULL : StoredValue.Missing.ABSENT;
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
