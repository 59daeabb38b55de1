package dev.eof.adaptor.jdbc.dialect.h2;

import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.TypeChange;
import dev.eof.adaptor.jdbc.dialect.ColumnAlterations;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Changes H2's columns. */
final class H2Alterations extends ColumnAlterations {
    private static final String CHECKS = """
            SELECT CONSTRAINT_NAME FROM INFORMATION_SCHEMA.CONSTRAINT_COLUMN_USAGE u
            WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND COLUMN_NAME = ? AND EXISTS (SELECT 1 FROM INFORMATION_SCHEMA.CHECK_CONSTRAINTS c
              WHERE c.CONSTRAINT_SCHEMA = u.CONSTRAINT_SCHEMA AND c.CONSTRAINT_NAME = u.CONSTRAINT_NAME)""";

    private static final String AT_LIMIT = """
            SELECT 1 FROM INFORMATION_SCHEMA.COLUMNS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND COLUMN_NAME = ?
              AND IDENTITY_MAXIMUM IN (127, 32767, 2147483647)""";

    private static final String CONDITIONS = """
            SELECT CHECK_CLAUSE FROM INFORMATION_SCHEMA.CHECK_CONSTRAINTS c JOIN INFORMATION_SCHEMA.TABLE_CONSTRAINTS t
              ON c.CONSTRAINT_SCHEMA = t.CONSTRAINT_SCHEMA AND c.CONSTRAINT_NAME = t.CONSTRAINT_NAME
            WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ?""";

    H2Alterations(Dialect dialect, SqlSession session) {
        super(dialect, session);
    }

    /** The default comes first, because the next run would not look at it once the type is right. */
    @Override
    protected List<String> changeType(PlannedTable table, PlannedColumn column, TypeChange change) throws SQLException {
        if (column.changesSort()) {
            for (String check : session.query(
                    CHECKS, row -> row.getString(1), table.name.schema(), table.name.name(), column.name)) {
                throw usedBy(column, "the check " + check);
            }
        }
        List<String> statements = new ArrayList<>();
        if (change.newDefault() != null) {
            statements.add(alter(table, column) + " SET DEFAULT " + change.newDefault());
        }
        statements.add(alter(table, column) + " SET DATA TYPE " + change.type().name()
                + (change.guard() == null
                        ? ""
                        : " USING CASE WHEN " + change.guard() + " THEN " + change.value()
                                + " ELSE SIGNAL('22000', 'A value would not survive the change of its type') END"));
        if (change.type().name().equals("BIGINT") && hasNarrowIdentity(session, table.name, column.name)) {
            statements.add(alter(table, column) + " SET MAXVALUE " + Long.MAX_VALUE);
        }
        return statements;
    }

    /** Whether an identity ends where a narrower type does, which a change of its type does not lift. */
    static boolean hasNarrowIdentity(SqlSession session, QualifiedName table, String column) throws SQLException {
        return !session.query(AT_LIMIT, row -> true, table.schema(), table.name(), column)
                .isEmpty();
    }

    @Override
    public List<String> checks(PlannedTable table) throws SQLException {
        return session.query(CONDITIONS, row -> row.getString(1), table.name.schema(), table.name.name());
    }
}
