package dev.eof.adaptor.jdbc.dialect.h2;

import dev.eof.adaptor.jdbc.alter.ValueSql;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.KeyAlterations;
import dev.eof.adaptor.jdbc.dialect.Renames;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** H2 follows a rename everywhere but in the queries of views. Its triggers are Java, and cannot be looked into. */
final class H2Renames extends Renames {
    private static final String VIEWS = """
            SELECT TABLE_SCHEMA, TABLE_NAME, VIEW_DEFINITION, REMARKS FROM INFORMATION_SCHEMA.VIEWS
            WHERE TABLE_SCHEMA <> 'INFORMATION_SCHEMA' AND VIEW_DEFINITION IS NOT NULL""";

    private static final String VIEW_COLUMNS = """
            SELECT COLUMN_NAME FROM INFORMATION_SCHEMA.COLUMNS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? ORDER BY ORDINAL_POSITION""";

    private static final String SEQUENCE = """
            SELECT INCREMENT FROM INFORMATION_SCHEMA.SEQUENCES WHERE SEQUENCE_SCHEMA = COALESCE(?, CURRENT_SCHEMA) AND SEQUENCE_NAME = ?""";

    private record Listed(
            QualifiedName name, String query, @Nullable String remarks) {}

    H2Renames(Dialect dialect, SqlSession session) {
        super(dialect, session);
    }

    @Override
    protected boolean canRename() {
        return true;
    }

    /** H2 cannot rename a sequence, so a new one goes on from the old one, which stays if a default uses it. */
    @Override
    public List<String> renameSequence(String change, QualifiedName from, QualifiedName to) throws SQLException {
        long increment = session.query(SEQUENCE, row -> row.getLong(1), from.schema(), from.name())
                .get(0);
        String create = "CREATE SEQUENCE " + quoting.quote(to) + " START WITH NEXT VALUE FOR " + quoting.quote(from)
                + " INCREMENT BY " + increment;
        boolean used = !session.query(
                        "SELECT 1 FROM INFORMATION_SCHEMA.COLUMNS WHERE LOCATE(?, COLUMN_DEFAULT) > 0",
                        row -> true,
                        quoting.quote(from.name()))
                .isEmpty();
        return used ? List.of(create) : List.of(create, "DROP SEQUENCE " + quoting.quote(from));
    }

    @Override
    protected List<View> views(Set<QualifiedName> tables) throws SQLException {
        ValueSql values = dialect.migrations().values();
        KeyAlterations keys = dialect.migrations().keys(session);
        List<View> views = new ArrayList<>();
        for (Listed view : session.query(
                VIEWS,
                row -> new Listed(
                        JdbcCalls.name(row, "TABLE_SCHEMA", "TABLE_NAME"), row.getString(3), row.getString(4)))) {
            if (tables.stream().anyMatch(table -> syntax().mentions(view.query, table.name()))) {
                List<String> columns =
                        session.query(VIEW_COLUMNS, row -> row.getString(1), view.name.schema(), view.name.name());
                views.add(new View(
                        view.name,
                        "CREATE OR REPLACE FORCE VIEW " + keys.quoted(view.name)
                                + (view.remarks == null ? "" : " COMMENT " + values.text(view.remarks))
                                + (columns.isEmpty() ? "" : " (" + keys.names(columns) + ")") + " AS ",
                        view.query,
                        null));
            }
        }
        return views;
    }

    @Override
    protected boolean viewsHaveBareColumns() {
        return true;
    }
}
