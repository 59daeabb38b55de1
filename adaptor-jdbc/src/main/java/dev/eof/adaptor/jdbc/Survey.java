package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.api.StoreException;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.value.ValueType;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Describes a database's tables and views, through its dialect's catalog and JDBC's metadata. */
final class Survey {
    private static final Pattern TABLE = Pattern.compile("(BASE |PARTITIONED |FOREIGN )?TABLE|SYSTEM VERSIONED");
    private static final Pattern VIEW = Pattern.compile("(MATERIALIZED )?VIEW");

    /** Drivers report a size of this or more for what has no limit. */
    private static final int BOUNDLESS = 1_000_000_000;

    /** A decimal with this many digits after the point stands in for one of any scale. */
    private static final int OPEN_SCALE = 30;

    /** What only the driver's metadata says about a column. */
    private record Extras(int jdbcType, boolean hasDefault, boolean computed) {}

    /** One column of a foreign key. */
    private record Part(
            String key, TableDescription.Name target, int place, String from, String to, boolean cascades) {}

    private final Dialect dialect;
    private final Handle handle;
    private final DatabaseMetaData metadata;
    private final @Nullable String catalog;
    private final @Nullable String ownSchema;

    Survey(Dialect dialect, Handle handle) throws SQLException {
        Connection connection = handle.getConnection();
        this.dialect = dialect;
        this.handle = handle;
        this.metadata = connection.getMetaData();
        this.catalog = connection.getCatalog();
        this.ownSchema = connection.getSchema();
    }

    List<TableDescription> describe(Predicate<TableDescription.Name> wanted) throws SQLException {
        if (catalog == null && !metadata.supportsSchemasInTableDefinitions()) {
            throw new StoreException("The URL names no database. Add one, as in jdbc:mariadb://localhost/shop.");
        }
        Set<Name> partitions = Set.copyOf(dialect.partitions(handle));
        List<TableDescription> tables = new ArrayList<>();
        for (Map.Entry<Name, String> found : Jdbc.list(
                metadata.getTables(catalog, null, "%", null),
                row -> Map.entry(
                        new Name(row.getString("TABLE_SCHEM"), row.getString("TABLE_NAME")),
                        Objects.toString(row.getString("TABLE_TYPE"), "")))) {
            Name table = found.getKey();
            boolean isView = VIEW.matcher(found.getValue()).matches();
            if ((isView || TABLE.matcher(found.getValue()).matches())
                    && !"information_schema".equalsIgnoreCase(table.schema())
                    && !partitions.contains(table)
                    && wanted.test(inModel(table.schema(), table.name()))) {
                tables.add(describe(table, isView));
            }
        }
        return tables;
    }

    private TableDescription.Name inModel(@Nullable String schema, String table) {
        return new TableDescription.Name(Objects.equals(schema, ownSchema) ? null : schema, table);
    }

    private TableDescription describe(Name table, boolean isView) throws SQLException {
        // Where a database is a catalog to JDBC, it is a schema to the information schema.
        List<Column> columns =
                dialect.columns(handle, table.schema() == null ? new Name(catalog, table.name()) : table);
        List<String> primary = isView ? List.of() : primaryKey(table);
        Map<String, Extras> extras = extras(table);
        TableDescription.Keys keys = isView
                ? TableDescription.Keys.of(primary)
                : new TableDescription.Keys(
                        primary, generator(table, columns, primary), uniqueKeys(table), foreignKeys(table));
        return new TableDescription(
                inModel(table.schema(), table.name()),
                TableDescription.Basis.CATALOG,
                isView,
                columns.stream()
                        .map(column -> column(
                                column,
                                extras.getOrDefault(column.name(), new Extras(Types.OTHER, false, false)),
                                primary.contains(column.name())))
                        .toList(),
                keys,
                columns.isEmpty() ? List.of(table + " is left out, since it shows no columns.") : List.of());
    }

    private static ColumnDescription column(Column column, Extras extras, boolean isKey) {
        ValueType type = column.storage().type;
        if (column.storage() == Storage.WHOLE && column.size() < Integer.SIZE) {
            boolean flag = column.size() > 1
                    && column.size() < Byte.SIZE
                    && column.typeName().equals("tinyint")
                    && (extras.jdbcType == Types.BIT || extras.jdbcType == Types.BOOLEAN);
            type = flag ? ValueType.BOOLEAN : ValueType.INT;
        }
        ColumnDescription.Presence presence = ColumnDescription.Presence.OPTIONAL;
        if (!isKey && (extras.computed || column.generated())) {
            presence = ColumnDescription.Presence.COMPUTED;
        } else if (!column.nullable()) {
            presence = extras.hasDefault || column.generated()
                    ? ColumnDescription.Presence.DEFAULTED
                    : ColumnDescription.Presence.REQUIRED;
        }
        boolean sized = column.size() < BOUNDLESS
                && column.storage() != Storage.WHOLE
                && column.storage() != Storage.OTHER
                && (type != ValueType.DECIMAL || column.scale() < OPEN_SCALE);
        return new ColumnDescription(
                column.name(),
                type,
                false,
                List.of(),
                sized ? column.size() : ColumnDescription.ANY,
                type == ValueType.DECIMAL || type.hasTime() ? column.scale() : ColumnDescription.ANY,
                presence);
    }

    private KeyGenerator generator(Name table, List<Column> columns, List<String> primary) throws SQLException {
        Column key = columns.stream()
                .filter(column -> primary.equals(List.of(column.name())) && column.storage() == Storage.WHOLE)
                .findFirst()
                .orElse(null);
        if (key == null || key.generated()) {
            return key == null ? KeyGenerator.AUTO : KeyGenerator.IDENTITY;
        }
        Name sequence = new Name(table.schema(), table.name() + "_seq");
        return key.sequence() != null
                        || (dialect.hasSequences()
                                && sequence.among(dialect.sequences(handle, sequence))
                                        .isPresent())
                ? KeyGenerator.SEQUENCE
                : KeyGenerator.AUTO;
    }

    private Map<String, Extras> extras(Name table) throws SQLException {
        Map<String, Extras> extras = new HashMap<>();
        try (ResultSet row = metadata.getColumns(
                catalog,
                StandardCatalog.literal(metadata, table.schema()),
                StandardCatalog.literal(metadata, table.name()),
                "%")) {
            while (row.next()) {
                extras.put(
                        row.getString("COLUMN_NAME"),
                        new Extras(
                                row.getInt("DATA_TYPE"),
                                row.getString("COLUMN_DEF") != null,
                                "YES".equals(row.getString("IS_GENERATEDCOLUMN"))));
            }
        }
        return extras;
    }

    private List<String> primaryKey(Name table) throws SQLException {
        return Jdbc.list(
                        metadata.getPrimaryKeys(catalog, table.schema(), table.name()),
                        row -> Map.entry(row.getInt("KEY_SEQ"), row.getString("COLUMN_NAME")))
                .stream()
                .sorted(Map.Entry.comparingByKey())
                .map(Map.Entry::getValue)
                .toList();
    }

    private List<List<String>> uniqueKeys(Name table) throws SQLException {
        Map<String, List<String>> indexes = new TreeMap<>();
        try (ResultSet row = metadata.getIndexInfo(catalog, table.schema(), table.name(), true, true)) {
            while (row.next()) {
                String index = row.getString("INDEX_NAME");
                String column = Objects.toString(row.getString("COLUMN_NAME"), "");
                if (index != null && row.getString("FILTER_CONDITION") == null) {
                    indexes.computeIfAbsent(index, unused -> new ArrayList<>()).add(column);
                }
            }
        }
        return List.copyOf(indexes.values());
    }

    private List<TableDescription.Reference> foreignKeys(Name table) throws SQLException {
        List<Part> parts = Jdbc.list(metadata.getImportedKeys(catalog, table.schema(), table.name()), row -> {
            String targetCatalog = row.getString("PKTABLE_CAT");
            boolean elsewhere = targetCatalog != null && !targetCatalog.equals(catalog);
            return new Part(
                    Objects.toString(row.getString("FK_NAME"), ""),
                    inModel(elsewhere ? targetCatalog : row.getString("PKTABLE_SCHEM"), row.getString("PKTABLE_NAME")),
                    row.getInt("KEY_SEQ"),
                    row.getString("FKCOLUMN_NAME"),
                    row.getString("PKCOLUMN_NAME"),
                    row.getInt("DELETE_RULE") == DatabaseMetaData.importedKeyCascade);
        });
        return parts.stream()
                .sorted(Comparator.comparingInt(Part::place))
                .collect(Collectors.groupingBy(part -> part.key + " " + part.target, TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(key -> new TableDescription.Reference(
                        key.stream().map(Part::from).toList(),
                        key.get(0).target,
                        key.stream().map(Part::to).toList(),
                        key.get(0).cascades))
                .toList();
    }
}
