package dev.eof.access.check;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.schema.TableDifference;
import dev.eof.api.internal.Names;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.util.LinkedHashSet;
import java.util.Set;

/** What a check has found so far, each thing once. */
final class Findings {
    final Set<String> errors = new LinkedHashSet<>();
    final Set<String> warnings = new LinkedHashSet<>();

    /** Puts a difference into words: as an error if it keeps the table from being read, and otherwise as a warning. */
    void add(TableDifference difference, Table table, TableDescription stored) {
        if (difference instanceof TableDifference.MissingColumn missing) {
            Attribute attribute = missing.attribute();
            errors.add(attribute + ": " + table + " has no column '" + attribute.externalName() + "'."
                    + hint(attribute, stored));
        } else if (difference instanceof TableDifference.UnsampledField unsampled) {
            Attribute attribute = unsampled.attribute();
            warnings.add(attribute + ": the sample of " + table + " shows no one type for '" + attribute.externalName()
                    + "', which may be missing." + hint(attribute, stored));
        } else if (difference instanceof TableDifference.UnfitColumn unfit) {
            warnings.add(unfit.attribute() + ": " + reason(unfit) + ".");
        } else if (difference instanceof TableDifference.UnfilledColumn unfilled) {
            warnings.add(table.entity() + ": inserts will fail, since no attribute fills the required column '"
                    + unfilled.column().name() + "' of " + table + ".");
        } else if (difference instanceof TableDifference.KeyNotUnique) {
            warnings.add(table.entity() + ": " + table + " does not keep " + table.primaryKey() + " unique.");
        } else {
            throw new IllegalArgumentException("There is no wording for " + difference + ".");
        }
    }

    private static String hint(Attribute attribute, TableDescription stored) {
        return Names.suggest(
                attribute.externalName(),
                stored.columns().stream().map(ColumnDescription::name).toList());
    }

    private static String reason(TableDifference.UnfitColumn unfit) {
        ColumnDescription column = unfit.column();
        return switch (unfit.aspect()) {
            case TYPE -> "its type is " + unfit.attribute().type() + ", but its column holds " + column.type();
            case WIDTH -> "its column is only " + column.size() + " wide";
            case SCALE -> "its column keeps only " + column.scale() + " digits after the point";
            case NULLS -> "it is not \"required\", but its column refuses null";
        };
    }
}
