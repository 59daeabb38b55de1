package dev.eof.adaptor.jdbc.dialect;

import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.alter.Script;
import dev.eof.adaptor.jdbc.alter.SqlTokens;
import dev.eof.adaptor.jdbc.alter.SqlTokens.Token;
import dev.eof.adaptor.jdbc.alter.ViewText;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes the steps that rename, and sees to the views and triggers that name what is renamed. Standard SQL has none. */
public class Renames {
    /**
     * A view whose query the database keeps as text.
     *
     * @param head the words of a statement that replaces it, up to the query
     * @param obstacle why this account could not replace it, if it could not
     */
    public record View(
            QualifiedName name,
            String head,
            String query,
            @Nullable String obstacle) {}

    /** The source of a trigger, which the database does not follow through a rename. */
    public record TriggerSource(String name, QualifiedName table, String source) {}

    protected final Dialect dialect;
    protected final SqlSession session;
    protected final Quoting quoting;

    public Renames(Dialect dialect, SqlSession session) {
        this.dialect = dialect;
        this.session = session;
        this.quoting = dialect.quoting();
    }

    protected boolean canRename() {
        return false;
    }

    /** Whether a table's name can change in its case alone. */
    public boolean renamesTableCase() throws SQLException {
        return session.metadata().supportsMixedCaseQuotedIdentifiers();
    }

    private void requireAble(String change) {
        if (!canRename()) {
            throw Refusal.of(change, "standard SQL has no way to rename. Rename it by hand.");
        }
    }

    /** Renames a column, given names that are ready for SQL. */
    public final String renameColumn(String change, String table, String from, String to) {
        requireAble(change);
        return "ALTER TABLE " + table + " RENAME COLUMN " + from + " TO " + to;
    }

    protected List<String> renameColumn(PlannedTable table, PlannedColumn column) throws SQLException {
        return List.of(renameColumn(column.renaming(), table.quoted, column.quoted, quoting.quote(column.finalName)));
    }

    protected List<String> renameTable(PlannedTable table) throws SQLException {
        requireAble(table.renaming());
        return List.of("ALTER TABLE " + table.quoted + " RENAME TO " + quoting.quote(table.finalName));
    }

    /** Gives a sequence another name in its schema. */
    public List<String> renameSequence(String change, QualifiedName from, QualifiedName to) throws SQLException {
        requireAble(change);
        return List.of("ALTER SEQUENCE " + quoting.quote(from) + " RENAME TO " + quoting.quote(to.name()));
    }

    /** Renames a table's columns, and then the table. */
    public final List<Script> rename(PlannedTable table) throws SQLException {
        List<PlannedColumn> columns = table.where(PlannedColumn::isRenamed);
        List<TriggerSource> triggers = columns.isEmpty() && !table.isRenamed() ? List.of() : triggers(table.name);
        List<Script> scripts = new ArrayList<>();
        for (PlannedColumn column : columns) {
            refuseIfAny(triggers, column.renaming(), trigger -> usesColumn(trigger, table.name, column.name));
            scripts.add(Script.of(column.renaming(), renameColumn(table, column)));
        }
        if (table.isRenamed()) {
            refuseIfAny(triggers, table.renaming(), trigger -> usesTable(trigger, table.name));
            scripts.add(Script.of(table.renaming(), renameTable(table)));
        }
        return scripts;
    }

    private static void refuseIfAny(List<TriggerSource> triggers, String change, Predicate<TriggerSource> breaks) {
        for (TriggerSource trigger : triggers) {
            if (breaks.test(trigger)) {
                throw Refusal.of(
                        change,
                        "the trigger " + trigger.name + " on " + trigger.table.name()
                                + " has the old name in its source, and would fail. Drop the trigger, migrate, and make it again with the new name.");
            }
        }
    }

    private boolean usesTable(TriggerSource trigger, QualifiedName table) {
        List<Token> tokens = syntax().of(trigger.source);
        for (int at = 1; at < tokens.size(); at++) {
            boolean qualified = at > 1 && tokens.get(at - 1).is(".");
            if (tokens.get(at).names(table.name())
                    && (qualified
                            ? tokens.get(at - 2).names(String.valueOf(table.schema()))
                            : tokens.get(at - 1).is("FROM", "JOIN", "INTO", "UPDATE", "TABLE", "USING", "ONLY")
                                    && findsWithoutSchema(trigger, table))) {
                return true;
            }
        }
        return false;
    }

    /** Whether a trigger that names a table without its schema may mean this one. */
    protected boolean findsWithoutSchema(TriggerSource trigger, QualifiedName table) {
        return true;
    }

    private boolean usesColumn(TriggerSource trigger, QualifiedName table, String column) {
        List<Token> tokens = syntax().of(trigger.source);
        boolean readsTable = usesTable(trigger, table);
        for (int at = 0; at < tokens.size(); at++) {
            boolean ofRow = at > 1
                    && tokens.get(at - 1).is(".")
                    && (tokens.get(at - 2).names("NEW") || tokens.get(at - 2).names("OLD"));
            if (tokens.get(at).names(column) && (ofRow ? trigger.table.equals(table) : readsTable)) {
                return true;
            }
        }
        return false;
    }

    protected SqlTokens syntax() {
        return SqlTokens.STANDARD;
    }

    /** Lists at least the triggers that may name a table or its columns, unless the database follows a rename in them. */
    protected List<TriggerSource> triggers(QualifiedName table) throws SQLException {
        return List.of();
    }

    /** Lists at least the views that have one of some tables in their query, unless the database follows a rename in them. */
    protected List<View> views(Set<QualifiedName> tables) throws SQLException {
        return List.of();
    }

    /** Whether the queries of views may have a column without its table. */
    protected boolean viewsHaveBareColumns() {
        return false;
    }

    /**
     * Replaces each view that still has a former name in its query.
     *
     * @param pending what this plan renames
     * @param done what an earlier run may have renamed, before it was killed
     */
    public final Map<QualifiedName, Script> mendViews(List<ViewText.Renaming> pending, List<ViewText.Renaming> done)
            throws SQLException {
        Set<QualifiedName> tables = new HashSet<>();
        Stream.concat(pending.stream(), done.stream()).forEach(renaming -> {
            tables.add(renaming.table());
            renaming.formerTables()
                    .forEach(former ->
                            tables.add(new QualifiedName(renaming.table().schema(), former)));
        });
        Map<QualifiedName, Script> scripts = new LinkedHashMap<>();
        for (View view : tables.isEmpty() ? List.<View>of() : views(tables)) {
            ViewText text = renamed(view.query, done);
            String query = text.isChanged() && !text.isAmbiguous() && isBroken(view) ? text.toString() : view.query;
            text = renamed(query, pending);
            String change = "follow the new names in the view " + view.name.name();
            if (text.isAmbiguous() || (text.isChanged() && view.obstacle != null)) {
                throw Refusal.of(
                        change,
                        (view.obstacle != null ? view.obstacle : "a name in it could belong to several tables")
                                + ". Drop the view, migrate, and make it again with the new names.");
            }
            if (!text.toString().equals(view.query) && view.obstacle == null) {
                scripts.put(view.name, Script.of(change, view.head + text));
            }
        }
        return scripts;
    }

    private ViewText renamed(String query, List<ViewText.Renaming> renamings) throws SQLException {
        ViewText text = new ViewText(
                syntax(), quoting, query, dialect.migrations().keys(session).currentSchema(), viewsHaveBareColumns());
        renamings.forEach(text::rename);
        return text;
    }

    private boolean isBroken(View view) {
        try {
            session.value("SELECT 1 FROM (" + view.query.replaceFirst("(?i) WITH \\w+ CHECK OPTION$", "")
                    + ") v WHERE 1 = 0");
            return false;
        } catch (SQLException e) {
            return true;
        }
    }
}
