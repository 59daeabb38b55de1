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
import java.util.Optional;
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
                tables.add(describeIfReadable(session, relation, currentSchema));
            }
        }
        return tables;
    }

    /** An account may be kept out of a schema, and a view may outlive its tables. Neither concerns the other tables. */
    private TableDescription describeIfReadable(
            SqlSession session, CatalogReader.Relation relation, @Nullable String currentSchema) throws SQLException {
        try {
            return describe(session, relation, currentSchema);
        } catch (SQLException e) {
            if (!concernsOneTable(e)) {
                throw e;
            }
            TableDescription.Name name = inModel(relation.name(), currentSchema);
            String reason = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
            return new TableDescription(
                    name,
                    TableDescription.Basis.CATALOG,
                    relation.isView(),
                    List.of(),
                    TableDescription.Keys.of(List.of()),
                    List.of(name + " is left out, since it cannot be read: " + reason));
        }
    }

    /** The class 42 is for missing rights and missing objects. */
    protected boolean concernsOneTable(SQLException e) {
        return String.valueOf(e.getSQLState()).startsWith("42");
    }

    private TableDescription describe(
            SqlSession session, CatalogReader.Relation relation, @Nullable String currentSchema) throws SQLException {
        QualifiedName table = relation.name();
        List<StoredColumn> all = columns(session, table);
        List<StoredColumn> columns = all.stream()
                .filter(column -> !column.has(StoredColumn.Trait.UNREADABLE))
                .toList();
        List<Trigger> triggers = relation.isView() ? List.of() : catalog.triggers(session, table);
        TableDescription.Keys keys = relation.isView() || columns.isEmpty()
                ? TableDescription.Keys.of(List.of())
                : keys(session, table, columns, currentSchema);
        List<ColumnDescription> described = new ArrayList<>();
        for (StoredColumn column : columns) {
            Optional<ValueType> element = catalog.elementType(session, table, column);
            ValueType type = element.isPresent() ? element.get() : catalog.modelType(session, table, column);
            boolean hasDefault = !relation.isView() && ColumnDefaults.apply(column, keys, triggers);
            described.add(new ColumnDescription(
                    column.name(),
                    type,
                    element.isPresent(),
                    List.of(),
                    element.isPresent() ? ColumnDescription.ANY : size(column, type),
                    element.isPresent() ? ColumnDescription.ANY : scale(column, type),
                    presence(column, hasDefault || column.generated()),
                    hasDefault));
        }
        return new TableDescription(
                inModel(table, currentSchema),
                TableDescription.Basis.CATALOG,
                relation.isView(),
                described,
                keys,
                remarks(table, all));
    }

    private static List<String> remarks(QualifiedName table, List<StoredColumn> columns) {
        List<String> closed = columns.stream()
                .filter(column -> column.has(StoredColumn.Trait.UNREADABLE))
                .map(StoredColumn::name)
                .toList();
        if (closed.size() == columns.size()) {
            return List.of(table + " is left out, since it shows no columns that this account may read.");
        }
        return closed.isEmpty()
                ? List.of()
                : List.of("The columns " + closed + " of " + table
                        + " are left out, since this account may not read them.");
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

    /** The most characters, bytes or decimal digits that the model should allow. */
    protected int size(StoredColumn column, ValueType type) {
        boolean sized = column.size() < BOUNDLESS
                && column.kind() != ColumnKind.WHOLE
                && column.kind() != ColumnKind.OTHER
                && (column.kind() != ColumnKind.DECIMAL || type != ValueType.STRING)
                && (type != ValueType.DECIMAL || column.scale() < OPEN_SCALE);
        return sized ? column.size() : ColumnDescription.ANY;
    }

    /** The digits after the point that the model should allow. */
    private static int scale(StoredColumn column, ValueType type) {
        return type == ValueType.DECIMAL || type.hasTime() ? column.scale() : ColumnDescription.ANY;
    }

    private static ColumnDescription.Presence presence(StoredColumn column, boolean defaulted) {
        if (column.computed() || column.has(StoredColumn.Trait.UNWRITABLE)) {
            return ColumnDescription.Presence.COMPUTED;
        }
        if (column.nullable() || column.has(StoredColumn.Trait.ZERO_FOR_NULL)) {
            return ColumnDescription.Presence.OPTIONAL;
        }
        return defaulted ? ColumnDescription.Presence.DEFAULTED : ColumnDescription.Presence.REQUIRED;
    }

    private TableDescription.Keys keys(
            SqlSession session, QualifiedName table, List<StoredColumn> columns, @Nullable String currentSchema)
            throws SQLException {
        List<String> declared = catalog.primaryKey(session, table);
        List<String> primary =
                columns.stream().map(StoredColumn::name).toList().containsAll(declared) ? declared : List.of();
        StoredColumn key = columns.stream()
                .filter(column -> primary.equals(List.of(column.name())))
                .findFirst()
                .orElse(null);
        KeyGenerator generator = key == null ? KeyGenerator.AUTO : generator(session, table, key);
        Optional<QualifiedName> owned = key != null && isWhole(key) && !key.generated() && key.defaultValue() == null
                ? catalog.ownedSequence(session, table, key.name())
                : Optional.empty();
        List<TableDescription.Reference> references = new ArrayList<>();
        for (CatalogReader.ForeignKey foreign : catalog.foreignKeys(session, table)) {
            references.add(new TableDescription.Reference(
                    foreign.columns(),
                    inModel(foreign.target(), currentSchema),
                    foreign.targetColumns(),
                    foreign.onDelete() == TableDescription.Action.CASCADE,
                    foreign.onDelete(),
                    foreign.onUpdate(),
                    matchesByCollation(session, table, foreign, columns)));
        }
        return new TableDescription.Keys(
                primary,
                owned.isPresent() ? KeyGenerator.SEQUENCE : generator,
                catalog.indexes(session, table).stream()
                        .filter(index -> index.unique() && !index.partial())
                        .map(CatalogReader.Index::columns)
                        .toList(),
                references,
                owned.map(sequence -> Objects.equals(sequence.schema(), table.schema())
                                ? sequence.name()
                                : sequence.toString())
                        .orElse(null));
    }

    private boolean matchesByCollation(
            SqlSession session, QualifiedName table, CatalogReader.ForeignKey foreign, List<StoredColumn> columns)
            throws SQLException {
        if (columns.stream()
                .noneMatch(column -> foreign.columns().contains(column.name())
                        && column.kind().type() == ValueType.STRING)) {
            return false;
        }
        try {
            List<String> names = foreign.targetColumns().isEmpty()
                    ? catalog.primaryKey(session, foreign.target())
                    : foreign.targetColumns();
            for (StoredColumn target : catalog.columns(session, foreign.target())) {
                if (names.contains(target.name())
                        && target.kind().type() == ValueType.STRING
                        && (catalog.matchesLoosely(session, foreign.target(), target)
                                || (target.kind() == ColumnKind.CHAR
                                        && holdsPadding(session, table, foreign, columns)))) {
                    return true;
                }
            }
        } catch (SQLException e) {
            // A target that cannot be read is left out, and its foreign keys with it.
            if (!concernsOneTable(e)) {
                throw e;
            }
        }
        return false;
    }

    private boolean holdsPadding(
            SqlSession session, QualifiedName table, CatalogReader.ForeignKey foreign, List<StoredColumn> columns)
            throws SQLException {
        for (StoredColumn column : columns) {
            if (foreign.columns().contains(column.name())
                    && column.kind() == ColumnKind.TEXT
                    && catalog.holdsPadding(session, table, column)) {
                return true;
            }
        }
        return false;
    }

    private static boolean isWhole(StoredColumn column) {
        return column.kind() == ColumnKind.WHOLE
                || (column.kind() == ColumnKind.DECIMAL && (column.scale() == 0 || column.scale() == StoredColumn.ANY));
    }

    /** Finds out where the values of a primary key of one column come from. */
    protected KeyGenerator generator(SqlSession session, QualifiedName table, StoredColumn key) throws SQLException {
        if (!isWhole(key)) {
            return KeyGenerator.AUTO;
        }
        if (key.generated()) {
            return KeyGenerator.IDENTITY;
        }
        if (key.sequence() == null && ColumnDefaults.isExpression(key)) {
            return KeyGenerator.AUTO;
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
