package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.alter.SqlTokens;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.Renames;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** SQLite follows a rename in keys, checks, views and triggers, but not in the arguments of a virtual table. */
final class SqliteRenames extends Renames {
    SqliteRenames(Dialect dialect, SqlSession session) {
        super(dialect, session);
    }

    @Override
    protected boolean canRename() {
        return true;
    }

    @Override
    public boolean renamesTableCase() {
        return true;
    }

    @Override
    protected List<String> renameColumn(PlannedTable table, PlannedColumn column) throws SQLException {
        refuseIfIndexedAsContent(column.renaming(), table, column.name);
        return super.renameColumn(table, column);
    }

    /** SQLite takes a name in another case for one that is in use. */
    @Override
    protected List<String> renameTable(PlannedTable table) throws SQLException {
        refuseIfIndexedAsContent(table.renaming(), table, table.name.name());
        return table.finalName.equalsIgnoreCase(table.name.name())
                ? List.of(
                        "ALTER TABLE " + table.quoted + " RENAME TO eof_renamed",
                        "ALTER TABLE eof_renamed RENAME TO " + table.finalQuoted())
                : super.renameTable(table);
    }

    private void refuseIfIndexedAsContent(String change, PlannedTable table, String name) throws SQLException {
        for (Map.Entry<String, String> virtual : session.query(
                "SELECT name, sql FROM sqlite_master WHERE sql LIKE 'CREATE VIRTUAL%'",
                row -> Map.entry(row.getString(1), row.getString(2)))) {
            List<String> words = SqlTokens.SQLITE.of(virtual.getValue()).stream()
                    .map(token -> token.name().toLowerCase(Locale.ROOT))
                    .toList();
            if (Collections.indexOfSubList(
                                    words,
                                    List.of("content", "=", table.name.name().toLowerCase(Locale.ROOT)))
                            >= 0
                    && words.contains(name.toLowerCase(Locale.ROOT))) {
                throw Refusal.of(
                        change,
                        "the virtual table " + virtual.getKey()
                                + " reads it by its old name. Drop that table, migrate, and make it again.");
            }
        }
    }
}
