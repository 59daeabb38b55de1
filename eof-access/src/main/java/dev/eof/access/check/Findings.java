package dev.eof.access.check;

import dev.eof.access.adaptor.ColumnDescription;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.schema.ModelComparison;
import dev.eof.access.schema.TableDifference;
import dev.eof.api.internal.Names;
import dev.eof.api.model.Attribute;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a check has found so far, each thing once. */
final class Findings {
    final Set<String> errors = new LinkedHashSet<>();
    final Set<String> warnings = new LinkedHashSet<>();
    final Set<String> notes = new LinkedHashSet<>();

    /** Puts a difference of a table into words. The description, if there is one, suggests what a name may have meant. */
    void add(TableDifference difference, ModelComparison.Compared table, @Nullable TableDescription stored) {
        if (difference instanceof TableDifference.Behind behind) {
            addChange(behind, table, stored);
        } else if (difference instanceof TableDifference.Forbidden forbidden) {
            (forbidden.isSevere() ? errors : warnings)
                    .add(forbidden.problem() + " Until then, eof migrate refuses to run.");
        } else if (difference instanceof TableDifference.Unreadable unreadable) {
            warnings.add(table.table().table() + " was read, but not compared. "
                    + unreadable.failure().getMessage());
        } else if (difference instanceof TableDifference.UnsampledField unsampled) {
            Attribute attribute = unsampled.attribute();
            warnings.add(attribute + ": the sample of " + unsampled.view() + " shows no one type for '"
                    + attribute.externalName() + "', which may be missing." + hint(attribute, stored));
        } else if (difference instanceof TableDifference.UnfitColumn unfit) {
            warnings.add(unfit.attribute() + ": " + reason(unfit) + "."
                    + (table.differences().stream().anyMatch(other -> mends(other, unfit)) ? " Run eof migrate." : ""));
        } else if (difference instanceof TableDifference.UnfilledColumn unfilled) {
            warnings.add(
                    unfilled.view().entity() + ": inserts will fail, since no attribute fills the required column '"
                            + unfilled.column().name() + "' of " + unfilled.view() + ".");
        } else if (difference instanceof TableDifference.KeyNotUnique key) {
            warnings.add(key.view().entity() + ": " + key.view() + " does not keep "
                    + key.view().primaryKey() + " unique.");
        } else {
            throw new IllegalArgumentException("There is no wording for " + difference + ".");
        }
    }

    private void addChange(
            TableDifference.Behind behind, ModelComparison.Compared table, @Nullable TableDescription stored) {
        SchemaChange change = behind.change();
        String remedy = "Run eof migrate to " + change.description() + ".";
        if (change instanceof SchemaChange.AddColumn add && add.fills().isEmpty()) {
            errors.add(add.attribute() + ": " + change.table().table() + " has no column '"
                    + add.attribute().externalName() + "'." + hint(add.attribute(), stored)
                    + " Run eof migrate to add it.");
        } else if (behind.isSevere()) {
            errors.add(change.table().table().entity() + ": the store is behind the model. " + remedy);
        } else if (change instanceof SchemaChange.AddUniqueKey) {
            warnings.add(change.table().table().entity() + ": the store lacks a unique key. " + remedy);
        } else if (table.differences().stream()
                .noneMatch(other -> other instanceof TableDifference.UnfitColumn unfit && mends(behind, unfit))) {
            notes.add(remedy);
        }
    }

    private static boolean mends(TableDifference difference, TableDifference.UnfitColumn unfit) {
        return difference instanceof TableDifference.Behind behind
                && behind.change() instanceof SchemaChange.OfColumn change
                && change.attribute().externalName().equals(unfit.attribute().externalName())
                && (unfit.aspect() == TableDifference.Aspect.NULLS
                        ? change instanceof SchemaChange.ChangeRequired
                        : change instanceof SchemaChange.ChangeType);
    }

    private static String hint(Attribute attribute, @Nullable TableDescription stored) {
        return Names.suggest(
                attribute.externalName(),
                stored == null
                        ? List.of()
                        : stored.columns().stream().map(ColumnDescription::name).toList());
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
