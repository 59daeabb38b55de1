package dev.eof.access.schema;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.Migrator;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.api.StoreException;
import dev.eof.api.internal.Printable;
import dev.eof.api.model.Model;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Keeps the creation of a schema from reporting success, or making an empty table, where a migration is due. */
public final class SchemaLag {
    private SchemaLag() {}

    public static void requireNone(Model model, Collection<Model> ofStore, Adaptor adaptor) {
        List<String> problems = new ArrayList<>();
        for (TableDifference difference : differences(model, ofStore, adaptor)) {
            if (difference instanceof TableDifference.Forbidden forbidden && forbidden.isSevere()) {
                problems.add(forbidden.problem());
            } else if (difference instanceof TableDifference.Behind behind
                    && behind.isSevere()
                    && !(behind.change() instanceof SchemaChange.CreateTable)) {
                problems.add("A migration would " + behind.change().description() + ".");
            }
        }
        if (!problems.isEmpty()) {
            throw new StoreException("The store of " + model + " is behind its model, so nothing was created. Run eof"
                    + " migrate, or Migration.run.\n  "
                    + String.join("\n  ", problems.stream().map(Printable::line).toList()));
        }
    }

    /** A table that cannot be read need not keep others from being made, unless one of those may have a former name. */
    private static List<TableDifference> differences(Model model, Collection<Model> ofStore, Adaptor adaptor) {
        try (Migrator migrator = ModelComparison.migratorOf(adaptor)) {
            return ModelComparison.of(model, ofStore, adaptor, migrator, ModelComparison.Purpose.CREATE).stream()
                    .flatMap(table -> table.differences().stream())
                    .toList();
        } catch (StoreException e) {
            if (model.storedEntities().stream()
                    .anyMatch(entity -> !entity.table().formerNames().isEmpty())) {
                throw e;
            }
            return List.of();
        }
    }
}
