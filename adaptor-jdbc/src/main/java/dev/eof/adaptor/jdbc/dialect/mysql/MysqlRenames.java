package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.adaptor.jdbc.alter.ColumnText;
import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.alter.SqlTokens;
import dev.eof.adaptor.jdbc.alter.SqlTokens.Token;
import dev.eof.adaptor.jdbc.alter.StoredKey;
import dev.eof.adaptor.jdbc.alter.TableText;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.Renames;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

/** MySQL and MariaDB follow a rename in keys and indexes, but neither in views nor in triggers. */
final class MysqlRenames extends Renames {
    private static final String TRIGGERS =
            "SELECT trigger_name, event_object_schema, event_object_table, action_statement FROM information_schema.triggers";

    private static final String VIEWS = """
            SELECT table_schema, table_name, view_definition, definer = CURRENT_USER() FROM information_schema.views
            WHERE table_schema NOT IN ('sys', 'mysql')""";

    private static final String MAY_SET_DEFINER = """
            SELECT 1 FROM information_schema.user_privileges WHERE REPLACE(grantee, '''', '') = CURRENT_USER()
              AND privilege_type IN ('SUPER', 'SET USER', 'SET_USER_ID', 'SET_ANY_DEFINER')
            UNION SELECT 1 FROM DUAL WHERE NOT EXISTS (SELECT 1 FROM information_schema.user_privileges)""";

    private record Listed(QualifiedName name, String query, boolean own) {}

    MysqlRenames(Dialect dialect, SqlSession session) {
        super(dialect, session);
    }

    @Override
    protected boolean canRename() {
        return true;
    }

    @Override
    protected SqlTokens syntax() {
        return SqlTokens.MYSQL;
    }

    @Override
    protected List<String> renameTable(PlannedTable table) {
        return List.of("RENAME TABLE " + table.quoted + " TO " + table.finalQuoted());
    }

    @Override
    public List<String> renameSequence(String change, QualifiedName from, QualifiedName to) {
        return List.of("RENAME TABLE " + quoting.quote(from) + " TO " + quoting.quote(to));
    }

    /** MySQL, unlike MariaDB, renames no column that an expression has. Its checks are replaced in the same statement. */
    @Override
    protected List<String> renameColumn(PlannedTable table, PlannedColumn column) throws SQLException {
        List<String> rename = super.renameColumn(table, column);
        if (dialect.catalog().hasSequences()) {
            return rename;
        }
        // MySQL 8.4 makes such a rename, reports a missing table, and then refuses every new row that refers to one.
        for (StoredKey key : dialect.migrations().keys(session).foreignKeys(table.name)) {
            if (key.target().equals(table.name) && key.targetColumns().indexOf(column.name) > 0) {
                throw Refusal.of(
                        column.renaming(),
                        "it is a later part of what the foreign key " + key.name() + " of "
                                + key.table().name()
                                + " refers to, which MySQL would damage. Drop that key, migrate, and add it again.");
            }
        }
        TableText definition = MysqlMigrations.definitionOf(session, quoting, table);
        for (ColumnText other : definition.columns()) {
            if (!other.name().equals(column.name)
                    && !other.name().startsWith("eof_new_")
                    && other.text().contains(column.quoted)) {
                throw Refusal.of(
                        column.renaming(),
                        "the column " + other.name()
                                + " is computed from it. Rename it by hand, together with that expression.");
            }
        }
        StringBuilder statement = new StringBuilder(rename.get(0));
        for (String constraint : definition.constraints()) {
            List<Token> tokens = syntax().outermost(constraint);
            if (tokens.size() > 3
                    && tokens.get(2).is("CHECK")
                    && !tokens.get(1).name().startsWith("eof_")
                    && syntax().mentions(tokens.get(3).text(), column.name)) {
                statement.append(", DROP CHECK " + tokens.get(1).text() + ", ADD "
                        + constraint.substring(0, tokens.get(3).start())
                        + withNamesUpTo(
                                column,
                                table,
                                constraint.substring(tokens.get(3).start())));
            } else if (tokens.get(0).is("KEY", "UNIQUE")
                    && constraint.matches("(?s).*[(,]\\(.*" + Pattern.quote(column.quoted) + ".*\\)\\).*")) {
                throw Refusal.of(
                        column.renaming(),
                        "an index has an expression with it. Drop that index, migrate, and make it again.");
            }
        }
        return List.of(statement.toString());
    }

    /** Gives an expression the names that hold once the columns up to one have been renamed. */
    private String withNamesUpTo(PlannedColumn last, PlannedTable table, String expression) {
        List<PlannedColumn> all = table.where(PlannedColumn::isRenamed);
        List<PlannedColumn> renamed = all.subList(0, all.indexOf(last) + 1);
        StringBuilder text = new StringBuilder(expression);
        List<Token> tokens = syntax().of(expression);
        for (int i = tokens.size() - 1; i >= 0; i--) {
            Token token = tokens.get(i);
            renamed.stream()
                    .filter(column -> token.isQuotedName() && token.names(column.name))
                    .forEach(column -> text.replace(token.start(), token.end(), quoting.quote(column.finalName)));
        }
        return text.toString();
    }

    @Override
    protected List<TriggerSource> triggers(QualifiedName table) throws SQLException {
        return session.query(
                TRIGGERS,
                row -> new TriggerSource(
                        row.getString(1),
                        new QualifiedName(row.getString(2), row.getString(3)),
                        Objects.toString(row.getString(4), "")));
    }

    @Override
    protected boolean findsWithoutSchema(TriggerSource trigger, QualifiedName table) {
        return Objects.equals(trigger.table().schema(), table.schema());
    }

    /** Only the views of the session's database and of those that the model's tables are in are looked at. */
    @Override
    protected List<View> views(Set<QualifiedName> tables) throws SQLException {
        List<View> views = new ArrayList<>();
        for (String schema : tables.stream()
                .map(table -> String.valueOf(table.schema()))
                .distinct()
                .toList()) {
            for (Listed view : session.query(
                    VIEWS + " AND table_schema = ?",
                    row -> new Listed(
                            new QualifiedName(row.getString(1), row.getString(2)),
                            Objects.toString(row.getString(3), ""),
                            row.getBoolean(4)),
                    schema)) {
                if (tables.stream().anyMatch(table -> syntax().mentions(view.query, table.name()))) {
                    views.add(read(view));
                }
            }
        }
        return views;
    }

    private View read(Listed view) throws SQLException {
        String sql;
        try (JdbcStatement statement = session.plain("SHOW CREATE VIEW " + quoting.quote(view.name))) {
            sql = JdbcCalls.list(statement.executeQuery(), row -> row.getString(2))
                    .get(0);
        }
        int start = syntax().outermost(sql).stream()
                        .filter(token -> token.is("AS"))
                        .findFirst()
                        .orElseThrow()
                        .end()
                + 1;
        String head = "ALTER" + sql.substring("CREATE".length(), start);
        return new View(
                view.name,
                view.own ? head.replaceFirst("DEFINER=.*? SQL SECURITY", "DEFINER=CURRENT_USER SQL SECURITY") : head,
                sql.substring(start),
                view.own || session.value(MAY_SET_DEFINER) != null
                        ? null
                        : "it is defined by another account, in whose name this one may not replace it");
    }
}
