package dev.eof.access.schema;

import dev.eof.access.adaptor.ExistingTable;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.StoredValue;
import dev.eof.access.adaptor.StoredValue.Missing;
import dev.eof.access.support.ExactConversion;
import dev.eof.access.support.ForbiddingRows;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers what the rows hold for one column or field, and for the fields inside it, and says what must change. */
final class ValueSurvey {
    /** Counts a row once, however many of its embedded objects are at fault. */
    private static final class Faults {
        private final ForbiddingRows rows = new ForbiddingRows();
        private long lastRow;

        void add(TableRows.Row row) {
            if (lastRow != row.number()) {
                lastRow = row.number();
                rows.add(row::key);
            }
        }
    }

    private final TableRows table;
    private final List<Attribute> path;
    private final Attribute attribute;
    private final ColumnUse use;

    /** Whether the store keeps this column's lists and embedded objects as text. */
    private final boolean json;

    /** Null for a field, and for a column that is missing. */
    private final ExistingTable.@Nullable Column column;

    private final List<ValueSurvey> fields = new ArrayList<>();
    private final Set<String> formerNames = new LinkedHashSet<>();
    private final Faults misfits = new Faults();
    private final Faults nulls = new Faults();
    private final Faults ambiguous = new Faults();
    private final Faults strangers = new Faults();
    private @Nullable String firstMisfit;
    private boolean present;
    private boolean converts;
    private boolean absentWithDefault;
    private boolean requiredAndAbsent;
    private boolean requiredAndNull;

    ValueSurvey(TableRows table, Attribute column, boolean hasDocuments) {
        this(
                table,
                List.of(column),
                table.use(column),
                !hasDocuments && !column.type().isScalar());
    }

    private ValueSurvey(TableRows table, List<Attribute> path, ColumnUse use, boolean json) {
        this.table = table;
        this.path = path;
        this.attribute = path.get(path.size() - 1);
        this.use = use;
        this.json = json;
        this.column = path.size() == 1 ? table.column(attribute).orElse(null) : null;
        for (Attribute field : (attribute.type() == ValueType.LIST ? attribute.element() : attribute).fields()) {
            fields.add(new ValueSurvey(
                    table, Stream.concat(path.stream(), Stream.of(field)).toList(), new ColumnUse(field), json));
        }
    }

    Attribute attribute() {
        return attribute;
    }

    private boolean isMissingColumn() {
        return column == null && path.size() == 1;
    }

    /** Whether the store's declarations leave a question that only the rows can answer. */
    boolean needsRows() {
        if (column == null) {
            return use.isRequiredWithoutDefault();
        }
        return json
                || column.type() != ExistingTable.Standing.MET
                || (use.isRequired() && (column.required() != ExistingTable.Standing.MET || !isRequiredInEveryRow()));
    }

    private boolean isRequiredInEveryRow() {
        return table.definition.required().contains(attribute);
    }

    /** Whether the model has a former name or a default for it, or for a field inside. */
    boolean hasMigrationKeys() {
        return !attribute.formerNames().isEmpty()
                || use.hasDefault()
                || fields.stream().anyMatch(ValueSurvey::hasMigrationKeys);
    }

    void see(TableRows.Row row) {
        see(row.stored(attribute), row);
    }

    private void see(StoredValue stored, TableRows.Row row) {
        ColumnUse.Use own = use.in(row::has);
        if (own == null && (column == null || column.type() == ExistingTable.Standing.UNDECLARED)) {
            if (stored instanceof StoredValue.Renamed || stored instanceof StoredValue.OtherType) {
                strangers.add(row);
            }
            return;
        }
        StoredValue value = stored;
        if (stored instanceof StoredValue.Renamed renamed) {
            formerNames.add(renamed.formerName());
            value = renamed.value();
        }
        if (json && path.size() == 1 && value instanceof StoredValue.OwnType text) {
            value = JsonFields.read(attribute, (String) text.value());
        }
        present |= value != Missing.ABSENT;
        if (value == Missing.AMBIGUOUS) {
            ambiguous.add(row);
        } else if (value != Missing.ABSENT && value != Missing.NULL) {
            seeValue(attribute, value, row);
        } else if (own != null && own.defaultValue() != null) {
            absentWithDefault |= value == Missing.ABSENT;
            requiredAndAbsent |= own.required() && value == Missing.ABSENT;
            requiredAndNull |= own.required() && value == Missing.NULL;
        } else if (own != null && own.required()) {
            nulls.add(row);
        }
    }

    /** The expected attribute is this survey's own, or that of its elements. */
    private void seeValue(Attribute expected, StoredValue value, TableRows.Row row) {
        if (value instanceof StoredValue.Parts parts && expected.type() == ValueType.LIST) {
            parts.parts().forEach(element -> seeValue(expected.element(), element, row));
        } else if (value instanceof StoredValue.Parts parts && expected.type() == ValueType.EMBEDDED) {
            for (int i = 0; i < fields.size(); i++) {
                fields.get(i).see(parts.parts().get(i), row);
            }
        } else if (value instanceof StoredValue.OwnType readable) {
            if (expected.type().isScalar() && !expected.isCutToColumn()) {
                seeScalar(readable.value(), row);
            }
        } else if (value instanceof StoredValue.OtherType other
                && expected.type().isScalar()) {
            converts = true;
            seeScalar(other.value(), row);
        } else {
            misfit(row, "the store holds no value that can become one of this type");
        }
    }

    private void seeScalar(Object value, TableRows.Row row) {
        try {
            Object converted = ExactConversion.of(attribute, value);
            if (!json && !table.existing.willHold(path, converted)) {
                misfit(row, "the store's column for this type cannot hold the value exactly");
            }
        } catch (IllegalArgumentException e) {
            misfit(row, String.valueOf(e.getMessage()));
        }
    }

    private void misfit(TableRows.Row row, String reason) {
        firstMisfit = firstMisfit == null ? reason : firstMisfit;
        misfits.add(row);
    }

    /** What the rows that were seen, if any, add up to. */
    List<TableDifference> differences() {
        List<TableDifference> found = new ArrayList<>();
        addRenames(found);
        boolean added = isMissingColumn() || !present || (!json && table.existing.isBeingAdded(path));
        if (isMissingColumn() || (added && absentWithDefault)) {
            table.added.add(attribute);
            found.add(behind(new SchemaChange.AddColumn(table.definition, path, use.fills(false)), true));
        }
        addTypeChange(found);
        if (!nulls.rows.isEmpty()) {
            found.add(new TableDifference.Forbidden(
                    attribute + " is required, but has no value in " + nulls.rows
                            + ". Give it a \"default\", or fill those rows first.",
                    !present));
        } else if (requiredAndNull || (requiredAndAbsent && !added)) {
            found.add(behind(new SchemaChange.FillNulls(table.definition, path, use.fills(true)), true));
        }
        if (column != null
                && column.required() == ExistingTable.Standing.UNMET
                && (isRequiredInEveryRow() || use.mayBeNull)) {
            found.add(behind(new SchemaChange.ChangeRequired(table.definition, path, isRequiredInEveryRow()), false));
        }
        fields.forEach(field -> found.addAll(field.differences()));
        return found;
    }

    private void addRenames(List<TableDifference> found) {
        if (!ambiguous.rows.isEmpty()) {
            found.add(new TableDifference.Forbidden(
                    attribute + " has different values under its present and its former name in " + ambiguous.rows
                            + ". Remove one of the two from each.",
                    true));
        }
        if (!strangers.rows.isEmpty() && (converts || !formerNames.isEmpty())) {
            found.add(new TableDifference.Forbidden(
                    attribute + " cannot change, because its field is also in " + strangers.rows
                            + " of no entity that has it. Add an entity with this attribute for them.",
                    true));
        }
        formerNames.forEach(
                name -> found.add(behind(new SchemaChange.RenameColumn(table.definition, path, name), true)));
    }

    private void addTypeChange(List<TableDifference> found) {
        SchemaChange change = new SchemaChange.ChangeType(table.definition, path);
        if (!misfits.rows.isEmpty()) {
            found.add(new TableDifference.Forbidden(
                    attribute + " is of the type " + ExactConversion.typeOf(attribute)
                            + ", which does not keep the value in " + misfits.rows + ". In the first, " + firstMisfit
                            + ". Mend those rows, or the model.",
                    false));
            return;
        }
        boolean redeclared = column != null && column.type() == ExistingTable.Standing.UNMET;
        if (redeclared) {
            found.add(new TableDifference.Behind(change, false, false));
        }
        if (converts && (json || !redeclared)) {
            found.add(new TableDifference.Behind(change, false, json));
        }
    }

    private TableDifference behind(SchemaChange change, boolean isSevere) {
        return new TableDifference.Behind(change, isSevere, json && path.size() > 1);
    }
}
