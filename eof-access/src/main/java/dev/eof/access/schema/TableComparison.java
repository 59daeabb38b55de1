package dev.eof.access.schema;

import dev.eof.access.adaptor.ExistingTable;
import dev.eof.access.adaptor.ExistingTable.Standing;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.schema.TableDifference.Behind;
import dev.eof.access.schema.TableDifference.Forbidden;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Index;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Join;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Compares what the entities of one table expect with the table that the store has. */
final class TableComparison {
    final TableRows rows;

    private final List<TableDifference> differences;
    private final TableDefinition definition;
    private final ExistingTable existing;
    private final Table table;

    /** Whether someone else decides on the table's form, so that only what the model asks for outright is changed. */
    private final boolean readOnly;

    /** The columns that get their default in some rows. */
    private final Set<Attribute> filled = new HashSet<>();

    /** Whether a name or a key is in doubt, so that the rows cannot be read. */
    private boolean blocked;

    /** @param differences the list to which it adds what it finds */
    TableComparison(
            TableDefinition definition, List<Table> views, ExistingTable existing, List<TableDifference> differences) {
        this.differences = differences;
        this.rows = new TableRows(definition, views, existing);
        this.definition = definition;
        this.existing = existing;
        this.table = definition.table();
        this.readOnly = existing.isFixed()
                || views.stream().allMatch(view -> view.entity().isReadOnly());
    }

    boolean isBlocked() {
        return blocked;
    }

    /** @param thorough whether to read every column that the store does not vouch for, or only those with former names or defaults */
    void compareColumns(boolean hasDocuments, boolean thorough) {
        compareNames(
                existing.names(),
                table.name(),
                table.entity(),
                "tables",
                name -> new SchemaChange.RenameTable(definition, name));
        // A fill tells rows apart by other columns, which must be in place before it.
        List<ValueSurvey> surveys = definition.columns().stream()
                .filter(attribute -> !TableRows.isMadeUp(attribute))
                .sorted(Comparator.comparing(attribute -> !rows.use(attribute).discriminates))
                .filter(this::compareName)
                .map(attribute -> new ValueSurvey(rows, attribute, hasDocuments))
                .toList();
        if (blocked) {
            return;
        }
        List<ValueSurvey> reading = surveys.stream()
                .filter(survey ->
                        survey.needsRows() && (survey.hasMigrationKeys() || (thorough && isOurs(survey.attribute()))))
                .toList();
        if (!reading.isEmpty()) {
            rows.forEach(
                    reading.stream().map(ValueSurvey::attribute).toList(),
                    row -> reading.forEach(survey -> survey.see(row)));
        }
        for (ValueSurvey survey : surveys) {
            survey.differences().stream()
                    .filter(difference -> difference.isSevere() || isOurs(survey.attribute()))
                    .forEach(this::add);
        }
    }

    private boolean isOurs(Attribute column) {
        return !readOnly && !column.isReadOnly();
    }

    private void add(TableDifference difference) {
        differences.add(difference);
        if (difference instanceof Behind behind
                && (behind.change() instanceof SchemaChange.FillNulls
                        || (behind.change() instanceof SchemaChange.AddColumn add
                                && !add.fills().isEmpty()))) {
            filled.add(((SchemaChange.OfColumn) behind.change()).attribute());
        }
    }

    /** Tells whether the column's values are still to be compared. */
    private boolean compareName(Attribute attribute) {
        ExistingTable.Column column = rows.column(attribute).orElse(null);
        if (column != null) {
            compareNames(
                    column.names(),
                    attribute.externalName(),
                    attribute,
                    "columns",
                    name -> new SchemaChange.RenameColumn(definition, List.of(attribute), name));
            return true;
        }
        boolean isKey = table.primaryKey().contains(attribute);
        if (isKey || existing.isFixed() || (readOnly && !rows.use(attribute).hasDefault())) {
            blocked |= isKey;
            differences.add(new Forbidden(
                    attribute + ": " + table + " has no column '" + attribute.externalName()
                            + "', and a migration adds none to "
                            + (isKey ? "a primary key" : "what is read-only")
                            + ". Correct \"externalName\", or name the former column in \"renamedFrom\".",
                    true));
            return false;
        }
        return true;
    }

    private void compareNames(
            List<String> found, String wanted, Object owner, String things, Function<String, SchemaChange> rename) {
        if (found.size() > 1) {
            blocked = true;
            differences.add(new Forbidden(
                    owner + ": the store has both of the " + things + " '" + found.get(0) + "' and '" + found.get(1)
                            + "', and a migration drops nothing. Remove or rename one of them, or take it out of \"renamedFrom\".",
                    true));
        } else if (!found.get(0).equals(wanted)) {
            add(new Behind(rename.apply(found.get(0)), true, false));
        }
    }

    /** @param tables gives the rows of a table of the same model; null if it does not exist yet */
    void compareKeys(Function<Table, @Nullable TableRows> tables) {
        for (Index index : definition.declaredIndexes()) {
            if (!existing.isFixed() && existing.index(index) == Standing.UNMET) {
                add(new Behind(new SchemaChange.AddIndex(definition, index), true, false));
            }
        }
        if (readOnly) {
            return;
        }
        definition.uniqueKeys().forEach(this::compareUniqueKey);
        definition.indexes().forEach(this::compareIndexOfRelationship);
        List<String> parts = existing.missingParts();
        if (!parts.isEmpty()) {
            add(new Behind(new SchemaChange.AddParts(definition, parts), false, false));
        }
        for (Join key : definition.foreignKeys()) {
            Standing standing = existing.hasForeignKey(key.from())
                    ? Standing.MET
                    : existing.canEnforce(key) ? Standing.UNMET : Standing.UNDECLARED;
            // Where no constraint will hold, only a default is the migration's own doing.
            if ((standing != Standing.UNDECLARED || key.from().stream().anyMatch(filled::contains))
                    && mayBreak(key.from(), standing)) {
                KeySurvey.dangling(rows, key, tables.apply(key.table())).ifPresent(this::add);
            }
            if (standing == Standing.UNMET) {
                add(new Behind(new SchemaChange.AddForeignKey(definition, key), false, false));
            }
        }
    }

    private void compareUniqueKey(List<Attribute> key) {
        Standing standing = existing.uniqueKey(key);
        if (mayBreak(key, standing)) {
            KeySurvey.duplicates(rows, key).ifPresent(this::add);
        }
        if (standing == Standing.UNMET) {
            add(new Behind(new SchemaChange.AddUniqueKey(definition, key), false, false));
        }
    }

    /** Whoever declared a foreign key without an index has chosen that, so a schema that was introspected needs no step. */
    private void compareIndexOfRelationship(List<Attribute> columns) {
        boolean settled = definition.declaredIndexes().stream()
                        .anyMatch(index -> index.attributes().size() >= columns.size()
                                && index.attributes().subList(0, columns.size()).equals(columns))
                || existing.hasForeignKey(columns);
        Index index = new Index(columns, Set.of());
        if (!settled && existing.index(index) == Standing.UNMET) {
            add(new Behind(new SchemaChange.AddIndex(definition, index), false, false));
        }
    }

    /** A new column without a default is null in every row, and so breaks no key. */
    private boolean mayBreak(List<Attribute> key, Standing standing) {
        return (standing != Standing.MET || key.stream().anyMatch(filled::contains))
                && key.stream().allMatch(column -> rows.column(column).isPresent() || filled.contains(column));
    }
}
