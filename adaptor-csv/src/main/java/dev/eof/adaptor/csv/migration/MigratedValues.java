package dev.eof.adaptor.csv.migration;

import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.StoredValue;
import dev.eof.adaptor.csv.table.Row;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.Values;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the changes of one file make of the values in its rows. */
final class MigratedValues {
    private final FoundFile found;
    private final Map<Attribute, SchemaChange.ChangeType> conversions = new HashMap<>();
    private final Map<Attribute, List<SchemaChange.Fill>> fills = new HashMap<>();
    private final Set<Attribute> added = new LinkedHashSet<>();

    /** A column that somebody has added meanwhile keeps its values. */
    MigratedValues(FoundFile found, List<SchemaChange.OfColumn> changes) {
        this.found = found;
        for (SchemaChange.OfColumn change : changes) {
            Attribute column = change.attribute();
            if (change instanceof SchemaChange.AddColumn add && !found.file.has(column)) {
                added.add(column);
                fills.put(column, add.fills());
            } else if (change instanceof SchemaChange.FillNulls fill) {
                fills.putIfAbsent(column, fill.fills());
            } else if (change instanceof SchemaChange.ChangeType conversion) {
                conversions.put(column, conversion);
            }
        }
    }

    List<Attribute> addedColumns() {
        return List.copyOf(added);
    }

    /** The columns of the file in which some values change. */
    List<Attribute> editedColumns() {
        return found.definition.columns().stream()
                .filter(column ->
                        !added.contains(column) && (conversions.containsKey(column) || fills.containsKey(column)))
                .toList();
    }

    /** What a row is to read as. */
    StoredValue of(Attribute column, Row row) {
        StoredValue stored = stored(column, row);
        Object value = replacement(column, stored, row);
        return value == null ? stored : new StoredValue.OwnType(value);
    }

    /** The value to write in a row's field; null if the field stays as it is, or a new one stays empty. */
    @Nullable
    Object replacement(Attribute column, Row row) {
        return replacement(column, stored(column, row), row);
    }

    private StoredValue stored(Attribute column, Row row) {
        return added.contains(column) ? StoredValue.Missing.NULL : found.stored(column, row);
    }

    private @Nullable Object replacement(Attribute column, StoredValue stored, Row row) {
        if (stored == StoredValue.Missing.NULL) {
            for (SchemaChange.Fill fill : fills.getOrDefault(column, List.of())) {
                if (fill.where().entrySet().stream()
                        .allMatch(mark -> of(mark.getKey(), row) instanceof StoredValue.OwnType held
                                && Values.equal(held.value(), mark.getValue()))) {
                    return fill.value();
                }
            }
            return null;
        }
        SchemaChange.ChangeType conversion = conversions.get(column);
        if (conversion == null || stored instanceof StoredValue.OwnType) {
            return null;
        }
        try {
            if (stored instanceof StoredValue.OtherType other) {
                return conversion.convert(other.value());
            }
            throw new IllegalArgumentException("it is no value of the type " + column.type());
        } catch (IllegalArgumentException e) {
            throw found.file
                    .file()
                    .contentError(
                            row.line(),
                            column + " has been given a value that does not survive, since it was checked: "
                                    + e.getMessage() + ".");
        }
    }
}
