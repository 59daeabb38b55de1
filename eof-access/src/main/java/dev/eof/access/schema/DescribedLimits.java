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
import java.util.stream.Stream;

/** The part of a comparison that reads a store's description of a table: where it may refuse what an entity allows. */
final class DescribedLimits {
    private final Table view;
    private final TableDescription stored;
    private final List<TableDifference> differences = new ArrayList<>();

    private DescribedLimits(Table view, TableDescription stored) {
        this.view = view;
        this.stored = stored;
    }

    /** Those of each attribute in the model's order, and then those of the table as a whole. */
    static List<TableDifference> of(Table view, TableDescription stored) {
        return new DescribedLimits(view, stored).compare();
    }

    /** A dotted name leads into a document, of which only the outermost field is looked for. */
    static Optional<ColumnDescription> column(TableDescription stored, String name) {
        if (stored.basis() != TableDescription.Basis.SAMPLE) {
            return NameLookup.among(name, stored.columns(), ColumnDescription::name, ColumnDescription::name);
        }
        return stored.columns().stream()
                .filter(column -> (name + ".").startsWith(column.name() + "."))
                .findFirst();
    }

    /** What makes a declared column unfit for an attribute. */
    static List<TableDifference.Aspect> misfits(Attribute attribute, ColumnDescription column) {
        List<TableDifference.Aspect> aspects = new ArrayList<>();
        ValueType type = attribute.type();
        if (!holds(column.type(), type) && !(column.isList() && type == ValueType.LIST)) {
            aspects.add(TableDifference.Aspect.TYPE);
        } else if (type == column.type() && attribute.width().orElse(0) > column.size()) {
            aspects.add(TableDifference.Aspect.WIDTH);
        } else if ((type.hasTime() ? attribute.precision() : attribute.scale()).orElse(0) > column.scale()) {
            aspects.add(TableDifference.Aspect.SCALE);
        }
        if (column.refusesNull()
                && !attribute.isRequired()
                && !attribute.isReadOnly()
                && !attribute.hasStoreDefault()) {
            aspects.add(TableDifference.Aspect.NULLS);
        }
        return aspects;
    }

    private List<TableDifference> compare() {
        Map<String, Attribute> mapped = new HashMap<>();
        for (Attribute attribute : view.columns()) {
            ColumnDescription column = Stream.concat(
                            Stream.of(attribute.externalName()), attribute.formerNames().stream())
                    .flatMap(name -> column(stored, name).stream())
                    .findFirst()
                    .orElse(null);
            if (column == null) {
                noteUnsampled(attribute);
            } else if (stored.basis() == TableDescription.Basis.CATALOG) {
                mapped.put(column.name(), attribute);
                misfits(attribute, column)
                        .forEach(aspect -> differences.add(new TableDifference.UnfitColumn(attribute, column, aspect)));
            }
        }
        if (stored.basis() == TableDescription.Basis.CATALOG) {
            compareKeys(mapped);
        }
        return differences;
    }

    /** An empty collection is described by its id alone, and says nothing about other fields. */
    private void noteUnsampled(Attribute attribute) {
        if (stored.basis() == TableDescription.Basis.SAMPLE
                && !attribute.externalName().equals("_id")
                && !TableRows.isMadeUp(attribute)
                && stored.columns().stream().anyMatch(column -> !column.name().equals("_id"))) {
            differences.add(new TableDifference.UnsampledField(view, attribute));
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
        Entity entity = view.entity();
        List<List<String>> keys = new ArrayList<>(stored.keys().unique());
        keys.add(stored.keys().primary());
        boolean unique = keys.stream()
                .anyMatch(key -> !key.isEmpty()
                        && key.stream()
                                .allMatch(column -> mapped.containsKey(column)
                                        && view.primaryKey().contains(mapped.get(column))));
        if (!unique && !stored.readOnly() && !entity.isReadOnly()) {
            differences.add(new TableDifference.KeyNotUnique(view));
        }
        for (ColumnDescription column : stored.columns()) {
            if (column.presence() == ColumnDescription.Presence.REQUIRED
                    && !mapped.containsKey(column.name())
                    && !entity.isReadOnly()) {
                differences.add(new TableDifference.UnfilledColumn(view, column));
            }
        }
    }
}
