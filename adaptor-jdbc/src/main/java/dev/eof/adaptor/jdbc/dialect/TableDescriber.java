package dev.eof.adaptor.jdbc.dialect;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Describes a database's tables and views in the terms of a model, from what its {@link CatalogReader} says. */
public class TableDescriber {
    /** Drivers report a size of this or more for what has no limit. */
    private static final int BOUNDLESS = 1_000_000_000;

    /** A decimal with this many digits after the point stands in for one of any scale. */
    private static final int OPEN_SCALE = 30;

    private final CatalogReader catalog;

    public TableDescriber(CatalogReader catalog) {
        this.catalog = catalog;
    }

    public final List<TableDescription> describe(SqlSession session, Predicate<TableDescription.Name> wanted)
            throws SQLException {
        String currentSchema = catalog.currentSchema(session);
        List<TableDescription> tables = new ArrayList<>();
        for (CatalogReader.Relation relation : catalog.relations(session)) {
            if (wanted.test(inModel(relation.name(), currentSchema))) {
                tables.add(describe(session, relation, currentSchema));
            }
        }
        return tables;
    }

    protected TableDescription describe(
            SqlSession session, CatalogReader.Relation relation, @Nullable String currentSchema) throws SQLException {
        QualifiedName table = relation.name();
        List<StoredColumn> columns = columns(session, table);
        TableDescription.Keys keys =
                relation.isView() ? TableDescription.Keys.of(List.of()) : keys(session, table, columns, currentSchema);
        List<ColumnDescription> described = new ArrayList<>();
        for (StoredColumn column : columns) {
            described.add(column(
                    column,
                    catalog.modelType(session, table, column),
                    keys.primary().contains(column.name())));
        }
        return new TableDescription(
                inModel(table, currentSchema),
                TableDescription.Basis.CATALOG,
                relation.isView(),
                described,
                keys,
                columns.isEmpty() ? List.of(table + " is left out, since it shows no columns.") : List.of());
    }

    /** A model leaves out the schema of a table that is in the current one. */
    protected static TableDescription.Name inModel(QualifiedName table, @Nullable String currentSchema) {
        return new TableDescription.Name(
                Objects.equals(table.schema(), currentSchema) ? null : table.schema(), table.name());
    }

    /** The columns that a model should have attributes for. */
    protected List<StoredColumn> columns(SqlSession session, QualifiedName table) throws SQLException {
        return catalog.columns(session, table);
    }

    protected ColumnDescription column(StoredColumn column, ValueType type, boolean isKey) {
        boolean sized = column.size() < BOUNDLESS
                && column.kind() != ColumnKind.WHOLE
                && column.kind() != ColumnKind.OTHER
                && (type != ValueType.DECIMAL || column.scale() < OPEN_SCALE);
        return new ColumnDescription(
                column.name(),
                type,
                false,
                List.of(),
                sized ? column.size() : ColumnDescription.ANY,
                type == ValueType.DECIMAL || type.hasTime() ? column.scale() : ColumnDescription.ANY,
                presence(
                        column,
                        !isKey && (column.computed() || column.generated()),
                        column.defaultValue() != null || column.generated()));
    }

    protected static ColumnDescription.Presence presence(StoredColumn column, boolean computed, boolean defaulted) {
        if (computed) {
            return ColumnDescription.Presence.COMPUTED;
        }
        if (column.nullable()) {
            return ColumnDescription.Presence.OPTIONAL;
        }
        return defaulted ? ColumnDescription.Presence.DEFAULTED : ColumnDescription.Presence.REQUIRED;
    }

    private TableDescription.Keys keys(
            SqlSession session, QualifiedName table, List<StoredColumn> columns, @Nullable String currentSchema)
            throws SQLException {
        List<String> primary = catalog.primaryKey(session, table);
        StoredColumn key = columns.stream()
                .filter(column -> primary.equals(List.of(column.name())))
                .findFirst()
                .orElse(null);
        return new TableDescription.Keys(
                primary,
                key == null ? KeyGenerator.AUTO : generator(session, table, key),
                catalog.indexes(session, table).stream()
                        .filter(index -> index.unique() && !index.partial())
                        .map(CatalogReader.Index::columns)
                        .toList(),
                catalog.foreignKeys(session, table).stream()
                        .map(foreign -> new TableDescription.Reference(
                                foreign.columns(),
                                inModel(foreign.target(), currentSchema),
                                foreign.targetColumns(),
                                foreign.cascades()))
                        .toList());
    }

    /** Finds out where the values of a primary key of one column come from. */
    protected KeyGenerator generator(SqlSession session, QualifiedName table, StoredColumn key) throws SQLException {
        if (key.kind() != ColumnKind.WHOLE) {
            return KeyGenerator.AUTO;
        }
        if (key.generated()) {
            return KeyGenerator.IDENTITY;
        }
        QualifiedName sequence = new QualifiedName(table.schema(), table.name() + "_seq");
        return key.sequence() != null
                        || (catalog.hasSequences()
                                && sequence.among(catalog.sequences(session, sequence))
                                        .isPresent())
                ? KeyGenerator.SEQUENCE
                : KeyGenerator.AUTO;
    }
}
