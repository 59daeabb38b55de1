package dev.eof.access.check;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.naming.Lookup;
import dev.eof.api.internal.Names;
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
record TableComparison(Table table, TableDescription stored, Findings findings) {
    /** Reports every difference. False if a column is missing, so that the rows cannot be read. */
    boolean hasEveryColumn() {
        boolean complete = true;
        Map<String, Attribute> mapped = new HashMap<>();
        for (Attribute attribute : table.columns()) {
            Optional<ColumnDescription> column = columnOf(attribute);
            column.ifPresent(found -> mapped.put(found.name(), attribute));
            if (column.isEmpty() && !attribute.externalName().equals(TableDescription.POSITION)) {
                complete &= missing(attribute);
            } else if (stored.basis() == TableDescription.Basis.CATALOG) {
                column.ifPresent(found -> compare(attribute, found));
            }
        }
        if (stored.basis() == TableDescription.Basis.CATALOG) {
            compareKeys(mapped);
        }
        return complete;
    }

    /** A dotted name leads into a document, of which only the outermost field is looked for. */
    private Optional<ColumnDescription> columnOf(Attribute attribute) {
        String name = attribute.externalName();
        Function<String, Optional<ColumnDescription>> find =
                wanted -> Lookup.among(wanted, stored.columns(), ColumnDescription::name, ColumnDescription::name);
        if (stored.basis() != TableDescription.Basis.SAMPLE) {
            return find.apply(name);
        }
        return stored.columns().stream()
                .filter(column -> (name + ".").startsWith(column.name() + "."))
                .findFirst();
    }

    /** Whether the rows can be read all the same. */
    private boolean missing(Attribute attribute) {
        String name = attribute.externalName();
        String hint = Names.suggest(
                name, stored.columns().stream().map(ColumnDescription::name).toList());
        if (stored.basis() != TableDescription.Basis.SAMPLE) {
            findings.errors.add(attribute + ": " + table + " has no column '" + name + "'." + hint);
            return false;
        }
        if (!stored.columns().isEmpty() && !name.equals("_id")) {
            findings.warnings.add(attribute + ": the sample of " + table + " shows no one type for '" + name
                    + "', which may be missing." + hint);
        }
        return true;
    }

    private void compare(Attribute attribute, ColumnDescription column) {
        ValueType type = attribute.type();
        ValueType held = column.type();
        if (!holds(held, type)) {
            warn(attribute, "its type is " + type + ", but its column holds " + held);
        } else if (type == held && attribute.width().orElse(0) > column.size()) {
            warn(attribute, "its column is only " + column.size() + " wide");
        } else if ((type.hasTime() ? attribute.precision() : attribute.scale()).orElse(0) > column.scale()) {
            warn(attribute, "its column keeps only " + column.scale() + " digits after the point");
        }
        if (column.refusesNull() && !attribute.isRequired() && !attribute.isReadOnly()) {
            warn(attribute, "it is not \"required\", but its column refuses null");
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
            findings.warnings.add(entity + ": " + table + " does not keep " + table.primaryKey() + " unique.");
        }
        for (ColumnDescription column : stored.columns()) {
            if (column.presence() == ColumnDescription.Presence.REQUIRED
                    && !mapped.containsKey(column.name())
                    && !entity.isReadOnly()) {
                findings.warnings.add(entity + ": inserts will fail, since no attribute fills the required column '"
                        + column.name() + "' of " + table + ".");
            }
        }
    }

    private void warn(Attribute attribute, String problem) {
        findings.warnings.add(attribute + ": " + problem + ".");
    }
}
