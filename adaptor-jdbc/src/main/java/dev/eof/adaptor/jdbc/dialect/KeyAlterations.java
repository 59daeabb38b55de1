package dev.eof.adaptor.jdbc.dialect;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.adaptor.jdbc.alter.ColumnType;
import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.alter.StoredKey;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads and writes what a migration needs of indexes, keys and sequences. One instance serves one plan. */
public class KeyAlterations {
    protected final Dialect dialect;
    protected final SqlSession session;
    protected final Quoting quoting;

    public KeyAlterations(Dialect dialect, SqlSession session) {
        this.dialect = dialect;
        this.session = session;
        this.quoting = dialect.quoting();
    }

    protected @Nullable String currentSchema() throws SQLException {
        return dialect.catalog().currentSchema(session);
    }

    /** A name for statements, without the session's own schema, so that a script serves any database. */
    public final String quoted(QualifiedName name) throws SQLException {
        return Objects.equals(name.schema(), currentSchema()) ? quoting.quote(name.name()) : quoting.quote(name);
    }

    /** The name of a foreign key's target. H2 and MySQL look for one without a schema beside the key's own table. */
    public final String quotedTarget(QualifiedName holder, QualifiedName target) throws SQLException {
        String current = currentSchema();
        return holder.schema() == null || Objects.equals(holder.schema(), current)
                ? quoted(target)
                : quoting.quote(target.schema() == null ? new QualifiedName(current, target.name()) : target);
    }

    /** Lists the foreign keys from a table and to it. */
    public List<StoredKey> foreignKeys(QualifiedName table) throws SQLException {
        Set<StoredKey> keys =
                new LinkedHashSet<>(read(session.metadata().getImportedKeys(null, table.schema(), table.name())));
        keys.addAll(read(session.metadata().getExportedKeys(null, table.schema(), table.name())));
        return List.copyOf(keys);
    }

    private List<StoredKey> read(ResultSet parts) throws SQLException {
        return joined(JdbcCalls.list(
                parts,
                row -> new StoredKey(
                        row.getString("FK_NAME"),
                        JdbcCalls.name(row, "FKTABLE_SCHEM", "FKTABLE_NAME"),
                        List.of(row.getString("FKCOLUMN_NAME")),
                        JdbcCalls.name(row, "PKTABLE_SCHEM", "PKTABLE_NAME"),
                        List.of(row.getString("PKCOLUMN_NAME")),
                        action("DELETE", row.getInt("DELETE_RULE")) + action("UPDATE", row.getInt("UPDATE_RULE")))));
    }

    private static String action(String event, int rule) {
        TableDescription.Action action = StandardCatalog.action(rule);
        return action == TableDescription.Action.REFUSE
                ? ""
                : " ON " + event + " " + action.name().replace('_', ' ');
    }

    /** Makes whole keys of parts that each have one column, in order, and only the actions as their definition. */
    protected final List<StoredKey> joined(List<StoredKey> parts) throws SQLException {
        Map<List<Object>, List<StoredKey>> byKey = new LinkedHashMap<>();
        parts.forEach(part -> byKey.computeIfAbsent(List.of(part.table(), part.name()), unused -> new ArrayList<>())
                .add(part));
        List<StoredKey> keys = new ArrayList<>();
        for (List<StoredKey> ofKey : byKey.values()) {
            StoredKey first = ofKey.get(0);
            List<String> from =
                    ofKey.stream().map(part -> part.columns().get(0)).toList();
            List<String> to =
                    ofKey.stream().map(part -> part.targetColumns().get(0)).toList();
            keys.add(new StoredKey(
                    first.name(),
                    first.table(),
                    from,
                    first.target(),
                    to,
                    Ddl.foreignKey(names(from), quotedTarget(first.table(), first.target()), names(to))
                            + first.definition()));
        }
        return keys;
    }

    /** Joins names with commas, for a statement. */
    public final String names(List<String> names) {
        return names.stream().map(quoting::quote).collect(Collectors.joining(", "));
    }

    /** Whether foreign keys that are dropped for a while are kept in a table meanwhile. */
    protected boolean notesDetachedKeys() {
        return false;
    }

    /** The words between a table's name and that of a foreign key to drop. */
    protected String dropForeignKey() {
        return " DROP CONSTRAINT ";
    }

    /** The names in a table's schema that a new index or constraint must not have, in lower case. */
    public Set<String> takenNames(QualifiedName table) throws SQLException {
        return Set.of();
    }

    /** The type of a new column that refers to another, for a database in which the two must agree. */
    public ColumnType typeReferringTo(ColumnType own, PlannedTable target, PlannedColumn column) throws SQLException {
        return own;
    }

    /** Refuses a foreign key whose columns the database would not take for alike. */
    public void requireAlike(PlannedTable table, PlannedTable.Reference reference) throws SQLException {}

    /** Whether the two sides of a foreign key still agree once one of them has changed, given that they are of one sort. */
    public boolean stillAgree(StoredColumn one, StoredColumn other) {
        return true;
    }

    /** Refuses a new table whose keys the database would. */
    public void requireCreatable(String change, PlannedTable table) {}

    /** Refuses an index that the database cannot make. */
    public void requireIndexable(String change, PlannedTable table, List<PlannedColumn> columns, boolean unique)
            throws SQLException {}

    /** The condition that a row's values are too large for an index; null if none can be. */
    public @Nullable String tooLargeForIndex(List<PlannedColumn> columns) {
        return null;
    }

    /** Adds a unique key, whose name and columns are ready for SQL. */
    public String addUniqueKey(String table, String name, String columns) {
        return "ALTER TABLE " + table + " ADD CONSTRAINT " + name + " UNIQUE (" + columns + ")";
    }

    /**
     * Creates a sequence that goes on after the keys that exist.
     *
     * @param largest an expression for the largest of them, or for zero
     */
    public List<String> createSequenceAfter(String change, QualifiedName name, String largest) {
        throw Refusal.of(
                change, "standard SQL cannot start a sequence after a table's keys. Create " + name + " by hand.");
    }
}
