package dev.eof.access.schema;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.naming.NameLookup;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Table;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Compares what an entity expects of a table with the store's description of it. */
public final class TableComparison {
    private final Table table;
    private final TableDescription stored;
    private final List<TableDifference> differences = new ArrayList<>();

    private TableComparison(Table table, TableDescription stored) {
        this.table = table;
        this.stored = stored;
    }

    /** Every difference: those of each attribute in the model's order, and then those of the table as a whole. */
    public static List<TableDifference> differences(Table table, TableDescription stored) {
        return new TableComparison(table, stored).compare();
    }

    private List<TableDifference> compare() {
        Map<String, Attribute> mapped = new HashMap<>();
        for (Attribute attribute : table.columns()) {
            Optional<ColumnDescription> column = columnOf(attribute);
            column.ifPresent(found -> mapped.put(found.name(), attribute));
            if (column.isEmpty()
                    && !List.of(TableDescription.POSITION, TableDescription.CONTENT)
                            .contains(attribute.externalName())) {
                noteMissing(attribute);
            } else if (stored.basis() == TableDescription.Basis.CATALOG) {
                column.ifPresent(found -> compareColumn(attribute, found));
            }
        }
        if (stored.basis() == TableDescription.Basis.CATALOG) {
            compareKeys(mapped);
        }
        return List.copyOf(differences);
    }

    /** A dotted name leads into a document, of which only the outermost field is looked for. */
    private Optional<ColumnDescription> columnOf(Attribute attribute) {
        String name = attribute.externalName();
        Function<String, Optional<ColumnDescription>> find =
                wanted -> NameLookup.among(wanted, stored.columns(), ColumnDescription::name, ColumnDescription::name);
        if (stored.basis() != TableDescription.Basis.SAMPLE) {
            return find.apply(name);
        }
        return stored.columns().stream()
                .filter(column -> (name + ".").startsWith(column.name() + "."))
                .findFirst();
    }

    private void noteMissing(Attribute attribute) {
        if (stored.basis() != TableDescription.Basis.SAMPLE) {
            differences.add(new TableDifference.MissingColumn(attribute));
        } else if (!attribute.externalName().equals("_id")
                && stored.columns().stream().anyMatch(column -> !column.name().equals("_id"))) {
            // An empty collection is described by its id alone, and says nothing about other fields.
            differences.add(new TableDifference.UnsampledField(attribute));
        }
    }

    private void compareColumn(Attribute attribute, ColumnDescription column) {
        ValueType type = attribute.type();
        ValueType held = column.type();
        if (!holds(held, type)) {
            noteUnfit(attribute, column, TableDifference.Aspect.TYPE);
        } else if (type == held && attribute.width().orElse(0) > column.size()) {
            noteUnfit(attribute, column, TableDifference.Aspect.WIDTH);
        } else if ((type.hasTime() ? attribute.precision() : attribute.scale()).orElse(0) > column.scale()) {
            noteUnfit(attribute, column, TableDifference.Aspect.SCALE);
        }
        if (column.refusesNull()
                && !attribute.isRequired()
                && !attribute.isReadOnly()
                && !attribute.hasStoreDefault()) {
            noteUnfit(attribute, column, TableDifference.Aspect.NULLS);
        }
    }

    /** Text and bytes hold anything in some form, and numbers hold booleans. */
    private static boolean holds(ValueType held, ValueType type) {
        Set<ValueType> days = EnumSet.of(ValueType.DATE, ValueType.DATETIME, ValueType.INSTANT);
        return held == type
                || held == ValueType.STRING
                || held == ValueType.BYTES
                || (held.isNumber() && (type.isNumber() || type == ValueType.BOOLEAN))
                || (days.contains(held) && days.contains(type));
    }

    private void compareKeys(Map<String, Attribute> mapped) {
        Entity entity = table.entity();
        List<List<String>> keys = new ArrayList<>(stored.keys().unique());
        keys.add(stored.keys().primary());
        boolean unique = keys.stream()
                .anyMatch(key -> !key.isEmpty()
                        && key.stream()
                                .allMatch(column -> mapped.containsKey(column)
                                        && table.primaryKey().contains(mapped.get(column))));
        if (!unique && !stored.readOnly() && !entity.isReadOnly()) {
            differences.add(new TableDifference.KeyNotUnique());
        }
        for (ColumnDescription column : stored.columns()) {
            if (column.presence() == ColumnDescription.Presence.REQUIRED
                    && !mapped.containsKey(column.name())
                    && !entity.isReadOnly()) {
                differences.add(new TableDifference.UnfilledColumn(column));
            }
        }
    }

    private void noteUnfit(Attribute attribute, ColumnDescription column, TableDifference.Aspect aspect) {
        differences.add(new TableDifference.UnfitColumn(attribute, column, aspect));
    }
}
