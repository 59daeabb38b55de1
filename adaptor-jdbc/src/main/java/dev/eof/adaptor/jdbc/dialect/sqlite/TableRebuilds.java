package dev.eof.adaptor.jdbc.dialect.sqlite;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.jdbc.alter.ColumnText;
import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Script;
import dev.eof.adaptor.jdbc.alter.SqlTokens;
import dev.eof.adaptor.jdbc.alter.SqlTokens.Token;
import dev.eof.adaptor.jdbc.alter.StoredKey;
import dev.eof.adaptor.jdbc.alter.TableText;
import dev.eof.adaptor.jdbc.alter.TypeChange;
import dev.eof.adaptor.jdbc.alter.ValueSql;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.ColumnAlterations;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.DetachedKeys;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Changes SQLite's columns. For whatever {@code ALTER TABLE} cannot do, the rows wait in a plain table while theirs is
 * dropped and made again. No table is renamed for that, so no view, trigger or foreign key is rewritten.
 */
final class TableRebuilds extends ColumnAlterations {
    /**
     * Flyway refuses a file that has the plain spelling among other statements. Inside its transaction the pragma does
     * nothing, and a guard stops the rebuild if foreign keys are enforced.
     */
    private static final String FOREIGN_KEYS = "PRAGMA main.foreign_keys = ";

    private static final String COPY = "eof_rebuilt";

    /** A script has no other way to fail than to break a constraint. */
    private static final String GUARDS = "CREATE TEMP TABLE eof_guards ("
            + "off CONSTRAINT eof_foreign_keys_are_off CHECK (off),"
            + " survive CONSTRAINT " + GUARD + " CHECK (survive),"
            + " refer CONSTRAINT eof_rows_refer_to_rows CHECK (refer))";

    private static final String DEPENDANTS = """
            SELECT sql FROM sqlite_master WHERE type IN ('index', 'trigger') AND tbl_name = ? COLLATE NOCASE AND sql IS NOT NULL
            ORDER BY rowid""";

    private final ValueSql values = new SqliteValues();

    TableRebuilds(Dialect dialect, SqlSession session) {
        super(dialect, session);
    }

    /** A table's types change in its one rebuild. */
    @Override
    public List<Script> changeTypes(List<PlannedTable> tables, List<StoredKey> keys, DetachedKeys detached) {
        return List.of();
    }

    @Override
    public List<Script> completeColumns(PlannedTable table) throws SQLException {
        boolean rebuilds = !table.newReferences.isEmpty()
                || !table.where(column ->
                                column.change != null || (column.required != null && column.constant() == null))
                        .isEmpty();
        return rebuilds ? List.of(rebuild(table)) : super.completeColumns(table);
    }

    private Script rebuild(PlannedTable table) throws SQLException {
        List<String> phrases = new ArrayList<>();
        TableText text = newDefinition(table, phrases);
        Map<String, String> sources = new LinkedHashMap<>();
        rowid(table, text).ifPresent(rowid -> sources.put(rowid, rowid));
        table.stored.stream()
                .filter(column -> !column.computed())
                .forEach(column -> sources.put(
                        quoting.quote(column.name()),
                        table.named(column.name())
                                .map(PlannedColumn::futureValue)
                                .orElse(quoting.quote(column.name()))));
        table.where(PlannedColumn::isAdded).forEach(column -> sources.put(column.quoted, column.futureValue()));
        String places =
                IntStream.range(0, sources.size()).mapToObj(i -> "c" + i).collect(Collectors.joining(", "));
        boolean counts = table.stored.stream().anyMatch(StoredColumn::generated)
                && session.value("SELECT 1 FROM sqlite_master WHERE name = 'sqlite_sequence'") != null;
        String name = values.text(table.name.name());

        List<String> body = new ArrayList<>(List.of(
                GUARDS,
                "INSERT INTO eof_guards VALUES ((SELECT NOT foreign_keys FROM pragma_foreign_keys), " + survival(table)
                        + ", TRUE)",
                "CREATE TABLE " + COPY + " (" + places + ")",
                "INSERT INTO " + COPY + " SELECT " + String.join(", ", sources.values()) + " FROM " + table.quoted));
        if (counts) {
            body.add("UPDATE sqlite_sequence SET name = '" + COPY + "' WHERE name = " + name);
        }
        body.addAll(List.of("DROP TABLE " + table.quoted, text.toString()));
        if (counts) {
            body.add("UPDATE sqlite_sequence SET name = " + name + " WHERE name = '" + COPY + "'");
        }
        body.add("INSERT OR ABORT INTO " + table.quoted + " (" + String.join(", ", sources.keySet()) + ") SELECT "
                + places + " FROM " + COPY + " ORDER BY rowid");
        body.add("DROP TABLE " + COPY);
        for (String dependant : session.query(DEPENDANTS, row -> row.getString(1), table.name.name())) {
            List<Token> tokens = SqlTokens.SQLITE.of(dependant);
            body.add(dependant.substring(0, tokens.get(tokens.size() - 1).end()));
        }
        table.newReferences.forEach(reference ->
                body.add("INSERT INTO eof_guards VALUES (TRUE, TRUE, " + referring(table, reference) + ")"));
        body.add("DROP TABLE eof_guards");
        return new Script(
                "rebuild " + table.name.name() + " to " + String.join(", and ", phrases),
                List.of(FOREIGN_KEYS + "OFF"),
                body,
                "1".equals(session.value("PRAGMA foreign_keys")) ? List.of(FOREIGN_KEYS + "ON") : List.of());
    }

    private TableText textOf(PlannedTable table) throws SQLException {
        return new TableText(SqlTokens.SQLITE, SqliteMigrations.definitionOf(session, table.name), table.stored.size());
    }

    private TableText newDefinition(PlannedTable table, List<String> phrases) throws SQLException {
        TableText text = textOf(table);
        for (PlannedColumn column : table.where(each -> !each.isAdded())) {
            ColumnText own = text.column(column.name);
            if (column.change != null) {
                own = retyped(text, own, column, column.change);
                phrases.add(column.changing());
            }
            if (!column.fills.isEmpty()) {
                phrases.add(column.filling());
            }
            if (column.required != null) {
                own = own.withRequired(column.required);
                phrases.add(column.requiring());
            }
            text.replace(column.name, own);
        }
        for (PlannedColumn column : table.where(PlannedColumn::isAdded)) {
            boolean lateRequired = column.constant() == null && Boolean.TRUE.equals(column.required);
            text.addColumn(column.quoted + " " + definition(column) + (lateRequired ? " NOT NULL" : ""));
            phrases.add(column.adding());
        }
        for (PlannedTable.Reference reference : table.newReferences) {
            text.addConstraint(
                    Ddl.foreignKey(names(reference.from()), reference.target().quoted, names(reference.to())));
            phrases.add(reference.description());
        }
        return text;
    }

    private static String names(List<PlannedColumn> columns) {
        return columns.stream().map(column -> column.quoted).collect(Collectors.joining(", "));
    }

    /** The first check of a column of EOF's own types is the one that EOF wrote. */
    private static ColumnText retyped(TableText table, ColumnText old, PlannedColumn column, TypeChange change) {
        ColumnText own = SqliteTypes.isCanonical(requireNonNull(column.stored)) ? old.withoutFirstCheck() : old;
        table.replace(column.name, own);
        if (column.changesSort()
                && table.checks().stream().anyMatch(check -> SqlTokens.SQLITE.mentions(check, column.name))) {
            throw usedBy(column, "a check");
        }
        own = own.withType(change.type().sql());
        return change.newDefault() == null ? own : own.withDefault(change.newDefault());
    }

    /** A name for the rowid, if the table has one that is not also a column. */
    private Optional<String> rowid(PlannedTable table, TableText text) throws SQLException {
        List<String> key = dialect.catalog().primaryKey(session, table.name);
        boolean isColumn = key.size() == 1
                && text.column(key.get(0)).type().equalsIgnoreCase("INTEGER")
                && !text.column(key.get(0)).has("DESC");
        return isColumn || text.hasOption("WITHOUT")
                ? Optional.empty()
                : Stream.of("rowid", "_rowid_", "oid")
                        .filter(name -> text.columns().stream()
                                .noneMatch(column -> column.name().equalsIgnoreCase(name)))
                        .findFirst();
    }

    private static String survival(PlannedTable table) {
        String all = table.changed().stream()
                .map(column -> "(" + requireNonNull(column.change).guard() + ")")
                .collect(Collectors.joining(" AND "));
        return all.isEmpty() ? "TRUE" : "NOT EXISTS (SELECT 1 FROM " + table.quoted + " WHERE NOT (" + all + "))";
    }

    /** The condition that every row has its target. One whose key is changing too is not known to be comparable yet. */
    private static String referring(PlannedTable table, PlannedTable.Reference reference) {
        if (reference.to().stream().anyMatch(column -> column.change != null)) {
            return "TRUE";
        }
        String whole = reference.from().stream()
                .map(column -> "r." + column.quoted + " IS NOT NULL")
                .collect(Collectors.joining(" AND "));
        String joined = IntStream.range(0, reference.from().size())
                .mapToObj(i -> "t." + reference.to().get(i).quoted + " = r."
                        + reference.from().get(i).quoted)
                .collect(Collectors.joining(" AND "));
        return "NOT EXISTS (SELECT 1 FROM " + table.quoted + " r WHERE " + whole
                + (reference.target().isCreated()
                        ? ""
                        : " AND NOT EXISTS (SELECT 1 FROM " + reference.target().quoted + " t WHERE " + joined + ")")
                + ")";
    }

    @Override
    public List<String> checks(PlannedTable table) throws SQLException {
        return textOf(table).checks();
    }
}
