package dev.eof.adaptor.jdbc.dialect;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.jdbc.alter.ColumnType;
import dev.eof.adaptor.jdbc.alter.MigrationLock;
import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.alter.Script;
import dev.eof.adaptor.jdbc.alter.StoredKey;
import dev.eof.adaptor.jdbc.alter.TypeChange;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.UnsupportedByStoreException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Writes the steps that add, change and fill columns. They run before anything is renamed, so that every definition that
 * the catalog gives still holds. One instance serves one plan.
 */
public class ColumnAlterations {
    /** The name of the check that fails a change of type if a value would not survive. */
    protected static final String GUARD = "eof_value_survives";

    protected final Dialect dialect;
    protected final SqlSession session;
    protected final Quoting quoting;

    public ColumnAlterations(Dialect dialect, SqlSession session) {
        this.dialect = dialect;
        this.session = session;
        this.quoting = dialect.quoting();
    }

    /** The name of a column that is made under another name than its own, so that half of the work is not taken for all. */
    protected static String interimName(PlannedColumn column) {
        return "eof_new_" + MigrationLock.nameFor(column.name);
    }

    protected static boolean hasInterim(PlannedTable table, PlannedColumn column) {
        return table.stored.stream().anyMatch(other -> other.name().equals(interimName(column)));
    }

    /**
     * Changes the types of some tables' columns.
     *
     * @param keys the foreign keys from and to those columns
     */
    public List<Script> changeTypes(List<PlannedTable> tables, List<StoredKey> keys, DetachedKeys detached)
            throws SQLException {
        List<Script> scripts = new ArrayList<>(detached.detach(
                keys.stream().filter(key -> hinders(key, tables)).toList()));
        for (PlannedTable table : tables) {
            for (PlannedColumn column : table.changed()) {
                scripts.add(Script.of(column.changing(), changeType(table, column, requireNonNull(column.change))));
            }
        }
        scripts.addAll(detached.restore());
        return scripts;
    }

    /** Whether a foreign key must be dropped while its columns change. */
    protected boolean hinders(StoredKey key, List<PlannedTable> tables) {
        return tables.stream()
                .anyMatch(table -> table.where(PlannedColumn::changesSort).stream()
                        .anyMatch(column ->
                                (key.table().equals(table.name) && key.columns().contains(column.name))
                                        || (key.target().equals(table.name)
                                                && key.targetColumns().contains(column.name))));
    }

    protected List<String> changeType(PlannedTable table, PlannedColumn column, TypeChange change) throws SQLException {
        if (change.guard() != null || change.type().kind() != ColumnKind.TEXT) {
            throw Refusal.of(
                    column.changing(), "standard SQL can only be relied on to widen text. Change the column by hand.");
        }
        return List.of(alter(table, column) + " SET DATA TYPE " + change.type().name());
    }

    protected static String alter(PlannedTable table, PlannedColumn column) {
        return "ALTER TABLE " + table.quoted + " ALTER COLUMN " + column.quoted;
    }

    /** Adds and fills a table's columns, and has them refuse or allow null. */
    public List<Script> completeColumns(PlannedTable table) throws SQLException {
        List<Script> scripts = new ArrayList<>();
        List<PlannedColumn> filled = table.filled();
        for (PlannedColumn column : table.where(each -> each.isAdded() && !filled.contains(each))) {
            List<String> statements = new ArrayList<>(List.of(addColumn(table, column, column.quoted)));
            if (column.constant() == null && Boolean.TRUE.equals(column.required)) {
                statements.addAll(setRequired(table, column));
            }
            scripts.add(Script.of(column.adding(), statements));
        }
        for (PlannedColumn column : filled) {
            scripts.add(
                    column.isAdded()
                            ? Script.of(column.adding(), addAndFill(table, column))
                            : Script.of(column.filling(), fills(table, table.quoted, column, column.quoted)));
        }
        for (PlannedColumn column :
                table.where(each -> each.required != null && (!each.isAdded() || filled.contains(each)))) {
            scripts.add(Script.of(column.requiring(), setRequired(table, column)));
        }
        return scripts;
    }

    private List<String> addAndFill(PlannedTable table, PlannedColumn column) throws SQLException {
        boolean atomic = dialect.rules().undoesSchemaChanges();
        String name = atomic ? column.quoted : quoting.quote(interimName(column));
        List<String> statements = new ArrayList<>();
        if (hasInterim(table, column)) {
            statements.add("ALTER TABLE " + table.quoted + " DROP COLUMN " + name);
        }
        statements.add(addColumn(table, column, name));
        statements.addAll(fills(table, table.quoted, column, name));
        if (!atomic) {
            statements.add(dialect.migrations()
                    .renames(session)
                    .renameColumn(column.adding(), table.quoted, name, column.quoted));
        }
        return statements;
    }

    /** A column without a default refuses null only afterwards, since MySQL would give a row that has just come a zero. */
    protected String addColumn(PlannedTable table, PlannedColumn column, String name) throws SQLException {
        return "ALTER TABLE " + table.quoted + " ADD COLUMN " + name + " " + definition(column);
    }

    /** What follows the name of a column that is added. */
    protected String definition(PlannedColumn column) {
        ColumnType type = requireNonNull(column.newType);
        String constant = column.constant();
        return type.sql()
                + (constant == null
                        ? ""
                        : " DEFAULT " + asDefault(constant, type)
                                + (Boolean.TRUE.equals(column.required) ? " NOT NULL" : ""));
    }

    protected String asDefault(String literal, ColumnType type) {
        return literal;
    }

    /** Fills the nulls of a column. Setting a column to itself keeps {@code ON UPDATE} from stamping it. */
    protected final List<String> fills(PlannedTable table, String quotedTable, PlannedColumn column, String name) {
        String unstamped = table.stored.stream()
                .filter(other -> other.has(StoredColumn.Trait.SET_ON_UPDATE)
                        && !other.name().equals(column.name))
                .map(other -> ", " + quoting.quote(other.name()) + " = " + quoting.quote(other.name()))
                .collect(Collectors.joining());
        String zero = column.stored == null || column.change != null
                ? null
                : dialect.types().standsForNull(column.stored, name);
        String isNull = zero == null ? name + " IS NULL" : "(" + name + " IS NULL OR " + zero + ")";
        return column.fills.stream()
                .map(fill ->
                        "UPDATE " + quotedTable + " SET " + name + " = " + fill.value() + unstamped + " WHERE " + isNull
                                + (fill.where().isEmpty()
                                        ? ""
                                        : " AND " + PlannedColumn.condition(fill, other -> other.quoted)))
                .toList();
    }

    protected List<String> setRequired(PlannedTable table, PlannedColumn column) throws SQLException {
        return List.of(alter(table, column) + (Boolean.TRUE.equals(column.required) ? " SET" : " DROP") + " NOT NULL");
    }

    /** The refusal of a change of type because of something that names the column. */
    protected static UnsupportedByStoreException usedBy(PlannedColumn column, String user) {
        return Refusal.of(
                column.changing(),
                user + " depends on the column. Drop it, migrate, and make it again for the new type.");
    }

    /** The query for the value of a column's constant default. */
    public String defaultQuery(PlannedTable table, PlannedColumn column) throws SQLException {
        return "SELECT " + requireNonNull(column.stored).defaultValue();
    }

    /** The refusal of a fill with a value that the column's own type lacks. */
    protected static UnsupportedByStoreException unfit(PlannedColumn column, String type) {
        return Refusal.of(
                column.filling(),
                "that is no value of the column's type, " + type + ". Give the attribute another \"default\".");
    }

    /** The conditions of a table's checks. */
    public List<String> checks(PlannedTable table) throws SQLException {
        return List.of();
    }
}
