package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.alter.Script;
import dev.eof.adaptor.jdbc.alter.StoredKey;
import dev.eof.adaptor.jdbc.alter.TypeChange;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.ColumnAlterations;
import dev.eof.adaptor.jdbc.dialect.DetachedKeys;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Changes PostgreSQL's columns. What must be dropped meanwhile is made again in the same transaction. */
final class PostgresqlAlterations extends ColumnAlterations {
    private static final String COLUMN = """
            SELECT CASE WHEN a.attcollation NOT IN (0, 100) THEN CAST(CAST(a.attcollation AS regcollation) AS text) END,
              a.attinhcount > 0 OR EXISTS (SELECT FROM pg_partitioned_table
                WHERE partrelid = a.attrelid AND a.attnum = ANY(partattrs)),
              CASE WHEN a.attidentity = '' THEN pg_get_serial_sequence(?, a.attname) END
            FROM pg_attribute a WHERE a.attrelid = to_regclass(?) AND a.attname = ?""";

    /** Says of each thing that uses a column whether it is a view, may lose its meaning, or forbids any change. */
    private static final String USERS = """
            WITH RECURSIVE family(oid) AS (SELECT CAST(to_regclass(?) AS oid)
              UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = family.oid)
            SELECT DISTINCT coalesce(pg_describe_object(CAST('pg_class' AS regclass), v.oid, 0),
                pg_describe_object(d.classid, d.objid, 0)), v.oid,
              CASE WHEN v.relkind = 'v' THEN 'VIEW'
                WHEN c.contype IN ('c', 'x') OR i.indexprs IS NOT NULL OR i.indpred IS NOT NULL THEN 'EXPRESSION'
                WHEN f.adnum = a.attnum
                  OR CAST(CAST(d.classid AS regclass) AS text) IN ('pg_constraint', 'pg_class', 'pg_statistic_ext') THEN 'FOLLOWS'
                ELSE 'FORBIDS' END
            FROM family JOIN pg_attribute a ON a.attrelid = family.oid AND a.attname = ?
            JOIN pg_depend d ON d.refclassid = CAST('pg_class' AS regclass) AND d.refobjid = a.attrelid AND d.refobjsubid = a.attnum
            LEFT JOIN pg_rewrite r ON d.classid = CAST('pg_rewrite' AS regclass) AND r.oid = d.objid AND r.ev_type = '1'
            LEFT JOIN pg_class v ON v.oid = r.ev_class
            LEFT JOIN pg_constraint c ON d.classid = CAST('pg_constraint' AS regclass) AND c.oid = d.objid
            LEFT JOIN pg_index i ON d.classid = CAST('pg_class' AS regclass) AND i.indexrelid = d.objid
            LEFT JOIN pg_attrdef f ON d.classid = CAST('pg_attrdef' AS regclass) AND f.oid = d.objid""";

    private static final String TYPE =
            "SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = to_regclass(?) AND attname = ?";

    private enum Use {
        VIEW,
        EXPRESSION,
        FOLLOWS,
        FORBIDS
    }

    private record User(String description, long view, Use use) {}

    private record Details(
            @Nullable String collation,
            boolean tied,
            @Nullable String serial) {}

    private final DependentViews views;

    PostgresqlAlterations(Dialect dialect, SqlSession session) {
        super(dialect, session);
        this.views = new DependentViews(session);
    }

    @Override
    public List<Script> changeTypes(List<PlannedTable> tables, List<StoredKey> keys, DetachedKeys detached)
            throws SQLException {
        List<Script> scripts = new ArrayList<>(super.changeTypes(tables, keys, detached));
        if (views.isEmpty() && keys.isEmpty()) {
            return scripts;
        }
        Script joined = Script.joining(scripts);
        return List.of(Script.of(joined.description(), views.around(joined.body())));
    }

    @Override
    protected List<String> changeType(PlannedTable table, PlannedColumn column, TypeChange change) throws SQLException {
        String name = quoting.quote(table.name);
        Details details = session.query(
                        COLUMN,
                        row -> new Details(row.getString(1), row.getBoolean(2), row.getString(3)),
                        name,
                        name,
                        column.name)
                .get(0);
        if (details.tied) {
            throw Refusal.of(
                    column.changing(),
                    "the column is inherited, or the table is partitioned by it. Change it by hand.");
        }
        noteUsers(name, column, change);
        List<String> statements = new ArrayList<>();
        if (change.guard() != null) {
            statements.add(
                    "ALTER TABLE " + table.quoted + " ADD CONSTRAINT " + GUARD + " CHECK (" + change.guard() + ")");
            statements.add("ALTER TABLE " + table.quoted + " DROP CONSTRAINT " + GUARD);
        }
        String type = column.changesSort()
                ? change.type().sql()
                : change.type().name() + (details.collation == null ? "" : " COLLATE " + details.collation);
        String again = ", ALTER COLUMN " + column.quoted;
        statements.add(alter(table, column)
                + (change.newDefault() == null ? "" : " DROP DEFAULT" + again)
                + " TYPE " + type
                + (change.guard() == null ? "" : " USING " + change.value())
                + (change.newDefault() == null ? "" : again + " SET DEFAULT " + change.newDefault()));
        if (details.serial != null && change.type().name().equals("BIGINT")) {
            statements.add("ALTER SEQUENCE " + details.serial + " AS BIGINT");
        }
        return statements;
    }

    private void noteUsers(String table, PlannedColumn column, TypeChange change) throws SQLException {
        for (User user : session.query(
                USERS,
                row -> new User(row.getString(1), row.getLong(2), Use.valueOf(row.getString(3))),
                table,
                column.name)) {
            // Some functions that take other numbers do not take a double.
            boolean changesMeaning = column.changesSort() || change.type().kind() == ColumnKind.DOUBLE;
            if (user.use == Use.FORBIDS
                    || (user.use == Use.VIEW && changesMeaning)
                    || (user.use == Use.EXPRESSION && column.changesSort())) {
                throw usedBy(column, "the " + user.description);
            }
            String obstacle = user.use == Use.VIEW ? views.add(user.view) : null;
            if (obstacle != null) {
                throw usedBy(column, "the " + obstacle);
            }
        }
    }

    @Override
    protected List<String> setRequired(PlannedTable table, PlannedColumn column) throws SQLException {
        if (column.stored != null
                && Boolean.FALSE.equals(column.required)
                && (column.stored.has(StoredColumn.Trait.DOMAIN) || column.stored.generated())
                && session.query(
                                "SELECT 1 FROM pg_attribute a JOIN pg_type t ON t.oid = atttypid"
                                        + " WHERE attrelid = to_regclass(?) AND attname = ? AND attnotnull AND NOT typnotnull AND attidentity = ''",
                                row -> true,
                                quoting.quote(table.name),
                                column.name)
                        .isEmpty()) {
            throw Refusal.of(
                    column.requiring(),
                    "its domain or its identity refuses null. Keep the attribute required, or change the column by hand.");
        }
        return super.setRequired(table, column);
    }

    /** An enum or a domain may refuse a default. */
    @Override
    public List<Script> completeColumns(PlannedTable table) throws SQLException {
        for (PlannedColumn column :
                table.where(each -> each.stored != null && each.change == null && !each.fills.isEmpty())) {
            String type = session.query(TYPE, row -> row.getString(1), quoting.quote(table.name), column.name)
                    .get(0);
            try {
                for (PlannedColumn.Filling fill : column.fills) {
                    session.value("SELECT CAST(" + fill.value() + " AS " + type + ")");
                }
            } catch (SQLException e) {
                if (!String.valueOf(e.getSQLState()).matches("2[23].*")) {
                    throw e;
                }
                throw unfit(column, type);
            }
        }
        return super.completeColumns(table);
    }

    @Override
    public List<String> checks(PlannedTable table) throws SQLException {
        return session.query(
                "SELECT pg_get_expr(conbin, conrelid) FROM pg_constraint WHERE conrelid = to_regclass(?) AND contype = 'c'",
                row -> row.getString(1),
                quoting.quote(table.name));
    }
}
