package dev.eof.adaptor.jdbc.migration;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.alter.PlannedColumn;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.alter.Script;
import dev.eof.adaptor.jdbc.alter.ViewText;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.connection.Connections;
import dev.eof.adaptor.jdbc.dialect.ColumnAlterations;
import dev.eof.adaptor.jdbc.dialect.ColumnFit;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.DetachedKeys;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.MigrationParts;
import dev.eof.adaptor.jdbc.dialect.Namesakes;
import dev.eof.adaptor.jdbc.dialect.Renames;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Index;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Join;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Turns the changes of one model into scripts. Existing columns change first, under their former names, while every
 * definition that the catalog gave still holds. Renames follow, and then all that is new.
 */
final class MigrationPlanner {
    /** A script, and a test of whether someone else has done its work, as a save may for one of EOF's own tables. */
    record Step(Script script, Connections.Work<Boolean> isDone) {}

    private final Dialect dialect;
    private final MigrationParts parts;
    private final SqlSession session;
    private final Map<String, FoundTable> found;
    private final Map<String, PlannedTable> tables = new LinkedHashMap<>();
    private final ColumnPlanner columns;
    private final KeyPlanner keys;
    private final DataChecks checks;
    private final List<Step> steps = new ArrayList<>();

    MigrationPlanner(Dialect dialect, SqlSession session, Map<String, FoundTable> found, DataChecks checks) {
        this.dialect = dialect;
        this.parts = dialect.migrations();
        this.session = session;
        this.found = found;
        this.checks = checks;
        this.columns = new ColumnPlanner(dialect, session, checks, found, this::planned);
        this.keys = new KeyPlanner(dialect, session, checks);
    }

    private PlannedTable planned(Table table) {
        return requireNonNull(tables.get(table.qualifiedName()), table::toString);
    }

    private PlannedTable planned(SchemaChange change) {
        return planned(change.table().table());
    }

    private static <T> List<T> only(Class<T> kind, List<SchemaChange> changes) {
        return changes.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    List<Step> plan(List<SchemaChange> changes) throws SQLException {
        found.values()
                .forEach(table -> register(
                        table.definition, table.name, table.stored, attribute -> table.found(attribute).stored));
        List<PlannedTable> existing = List.copyOf(tables.values());
        for (SchemaChange.CreateTable change : only(SchemaChange.CreateTable.class, changes)) {
            register(change.table(), dialect.ddl().createdName(change.table().table()), List.of(), attribute -> null);
        }
        for (SchemaChange.ChangeType change : only(SchemaChange.ChangeType.class, changes)) {
            columns.changeType(planned(change), planned(change).column(change.attribute()));
        }
        for (SchemaChange change : changes) {
            note(change);
        }
        changeColumns(existing, changes.get(0).table().table().entity().model().name());
        makeSequences(changes);
        rename(existing);
        create(changes);
        parts.rehearse(session, steps.stream().map(Step::script).toList());
        return steps;
    }

    private void register(
            TableDefinition definition,
            QualifiedName name,
            List<StoredColumn> stored,
            Function<Attribute, @Nullable StoredColumn> columnOf) {
        PlannedTable table = new PlannedTable(definition, name, stored, dialect.quoting());
        for (Attribute attribute : definition.columns()) {
            StoredColumn column = columnOf.apply(attribute);
            table.add(new PlannedColumn(
                    attribute,
                    column,
                    column == null ? dialect.ddl().createdName(attribute) : column.name(),
                    dialect.quoting()));
        }
        tables.put(definition.table().qualifiedName(), table);
    }

    private void note(SchemaChange change) throws SQLException {
        PlannedTable table = planned(change);
        FoundTable existing = found.get(table.definition.table().qualifiedName());
        if (existing != null && existing.isFixed()) {
            throw Refusal.of(
                    change.description(),
                    existing.name + " is a view, or otherwise not a table of this database. Change it by hand.");
        }
        if (change instanceof SchemaChange.CreateTable) {
            noteCreation(table);
        } else if (change instanceof SchemaChange.RenameTable) {
            dialect.ddl().requireNames(table.definition);
            table.finalName =
                    dialect.ddl().createdName(table.definition.table()).name();
        } else if (change instanceof SchemaChange.AddForeignKey add) {
            noteReference(table, add.key());
        } else if (change instanceof SchemaChange.OfColumn ofColumn) {
            note(ofColumn, table, table.column(ofColumn.attribute()), requireNonNull(existing));
        } else if (!(change instanceof SchemaChange.AddUniqueKey
                || change instanceof SchemaChange.AddIndex
                || change instanceof SchemaChange.AddParts)) {
            throw Refusal.of(
                    change.description(), "the SQL adaptor does not know this kind of change. Make it by hand.");
        }
    }

    private void note(SchemaChange.OfColumn change, PlannedTable table, PlannedColumn column, FoundTable existing)
            throws SQLException {
        if (change instanceof SchemaChange.RenameColumn) {
            dialect.ddl().requireName(column.attribute);
            column.finalName = dialect.ddl().createdName(column.attribute);
        } else if (change instanceof SchemaChange.AddColumn add) {
            dialect.ddl()
                    .requireRoomFor(
                            table.definition,
                            column.attribute,
                            table.stored.size()
                                    + table.where(PlannedColumn::isAdded).size());
            columns.type(table, column, existing.fit);
            columns.fill(table, column, add.fills());
            column.required = table.definition.required().contains(column.attribute) ? true : null;
        } else if (change instanceof SchemaChange.FillNulls fill) {
            columns.fill(table, column, fill.fills());
        } else if (change instanceof SchemaChange.ChangeRequired required) {
            column.required = required.required();
        }
    }

    private void noteCreation(PlannedTable table) throws SQLException {
        new Namesakes(dialect).requireApart(session, table.definition.table());
        dialect.ddl().requireCreatable(table.definition);
        ColumnFit fit = parts.fit(session, table.definition, table.name, List.of());
        for (PlannedColumn column : table.where(each -> true)) {
            columns.type(table, column, fit);
        }
        for (Join key : table.definition.foreignKeys()) {
            if (dialect.ddl().addsForeignKeys() && FoundTable.canReferTo(dialect, session, key)) {
                noteReference(table, key);
            }
        }
    }

    private void noteReference(PlannedTable table, Join key) {
        PlannedTable target = planned(key.table());
        table.newReferences.add(new PlannedTable.Reference(
                new SchemaChange.AddForeignKey(table.definition, key).description(),
                key,
                table.columns(key.from()),
                target,
                target.columns(key.to())));
    }

    private void add(List<Script> scripts) {
        scripts.forEach(script -> steps.add(new Step(parts.completed(script), unused -> false)));
    }

    private void changeColumns(List<PlannedTable> existing, String model) throws SQLException {
        ColumnAlterations alterations = parts.columns(session);
        add(alterations.changeTypes(existing, columns.keysOf(existing), new DetachedKeys(dialect, session, model)));
        for (PlannedTable table : existing) {
            add(alterations.completeColumns(table));
            for (PlannedColumn column : table.where(each -> each.stored != null && !each.fills.isEmpty())) {
                alterations.checks(table).forEach(check -> checks.requirePassing(table, column, check));
            }
            if (!table.where(column -> column.change != null || !column.fills.isEmpty())
                    .isEmpty()) {
                keys.checkUniqueKeys(table, foundFor(table).indexes(session));
            }
        }
    }

    private FoundTable foundFor(PlannedTable table) {
        return requireNonNull(found.get(table.definition.table().qualifiedName()));
    }

    private void makeSequences(List<SchemaChange> changes) throws SQLException {
        for (SchemaChange change : changes) {
            PlannedTable table = planned(change);
            boolean creates = change instanceof SchemaChange.CreateTable;
            if (creates) {
                add(keys.createSchema(table));
            }
            if (creates
                    ? dialect.ddl().hasSequence(table.definition)
                    : (change instanceof SchemaChange.AddParts || change instanceof SchemaChange.RenameTable)
                            && foundFor(table).lacksSequence(session)) {
                add(keys.sequence(table, tables.values()));
            }
        }
    }

    private void rename(List<PlannedTable> existing) throws SQLException {
        Renames renames = parts.renames(session);
        List<ViewText.Renaming> pending = new ArrayList<>();
        List<ViewText.Renaming> done = new ArrayList<>();
        for (PlannedTable table : existing) {
            add(renames.rename(table));
            Map<String, String> renamed = new HashMap<>();
            table.where(PlannedColumn::isRenamed)
                    .forEach(column -> renamed.put(column.name.toLowerCase(Locale.ROOT), column.finalName));
            if (table.isRenamed() || !renamed.isEmpty()) {
                pending.add(new ViewText.Renaming(
                        new QualifiedName(table.name.schema(), table.finalName), Set.of(table.name.name()), renamed));
            }
            foundFor(table).earlierRenaming(session).ifPresent(done::add);
        }
        add(List.copyOf(renames.mendViews(pending, done).values()));
    }

    private void create(List<SchemaChange> changes) throws SQLException {
        for (SchemaChange.CreateTable change : only(SchemaChange.CreateTable.class, changes)) {
            steps.add(new Step(
                    parts.completed(keys.createTable(planned(change))),
                    on -> new Namesakes(dialect)
                            .table(on, change.table().table())
                            .isPresent()));
            for (Index index : Ddl.indexesOf(change.table())) {
                add(List.of(keys.index(planned(change), index)));
            }
        }
        for (SchemaChange change : changes) {
            if (change instanceof SchemaChange.AddUniqueKey add) {
                add(List.of(keys.uniqueKey(add.description(), planned(add), add.columns())));
            } else if (change instanceof SchemaChange.AddIndex add) {
                add(List.of(keys.index(planned(add), add.index())));
            }
        }
        for (PlannedTable table : dialect.ddl().addsForeignKeys() ? tables.values() : List.<PlannedTable>of()) {
            for (PlannedTable.Reference reference : table.newReferences) {
                add(List.of(keys.foreignKey(table, reference)));
            }
        }
    }
}
