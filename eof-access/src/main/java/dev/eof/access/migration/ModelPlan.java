package dev.eof.access.migration;

import dev.eof.access.adaptor.MigrationStep;
import dev.eof.access.adaptor.Migrator;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.schema.ModelComparison;
import dev.eof.access.schema.TableDefinitions;
import dev.eof.access.schema.TableDifference;
import dev.eof.access.store.OpenAdaptor;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Model;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a model's store needs, at the moment when it was compared. */
final class ModelPlan {
    /** What the stored data forbids. If there is any, there are no steps. */
    final List<String> obstacles = new ArrayList<>();

    final List<MigrationStep> steps = new ArrayList<>();

    private final List<SchemaChange> changes = new ArrayList<>();
    private final Map<List<Object>, List<SchemaChange.OfColumn>> inJson = new LinkedHashMap<>();

    /**
     * @param models one model, or several that share tables
     * @param systemTables the names of those that earlier plans make in this store, to which this one adds its own
     */
    ModelPlan(List<Model> models, OpenAdaptor store, Migrator migrator, Set<String> systemTables) {
        ModelComparison.of(models, store.adaptor, migrator, ModelComparison.Purpose.MIGRATE).stream()
                .flatMap(table -> table.differences().stream())
                .forEach(this::add);
        if (!obstacles.isEmpty()) {
            return;
        }
        if (changes.stream().anyMatch(SchemaChange.CreateTable.class::isInstance)) {
            addSystemTables(store, systemTables);
        }
        changes.sort(Comparator.comparingInt(ModelPlan::phaseOf));
        if (!changes.isEmpty()) {
            steps.addAll(migrator.stepsFor(changes));
        }
        inJson.values().forEach(ofColumn -> steps.add(JsonRewrite.of(store, ofColumn)));
    }

    private void add(TableDifference difference) {
        if (difference instanceof TableDifference.Forbidden forbidden) {
            obstacles.add(forbidden.problem());
        } else if (difference instanceof TableDifference.Behind behind) {
            if (behind.inJson() && behind.change() instanceof SchemaChange.OfColumn change) {
                Attribute column = change.path().get(0);
                inJson.computeIfAbsent(List.of(change.table().table(), column), unused -> new ArrayList<>())
                        .add(change);
            } else {
                changes.add(behind.change());
            }
        }
    }

    /** A save makes these when it first needs them, but an account that may not create tables needs them in the script. */
    private void addSystemTables(OpenAdaptor store, Set<String> planned) {
        List<Entity> missing = store.systemTables.needed().stream()
                .filter(entity -> !store.systemTables.exists(entity) && planned.add(entity.name()))
                .toList();
        for (TableDefinition table : TableDefinitions.of(missing)) {
            changes.add(new SchemaChange.CreateTable(table));
        }
    }

    /** A new table comes after the changes to the keys that it may refer to. Within a phase the model's order holds. */
    private static int phaseOf(SchemaChange change) {
        if (change instanceof SchemaChange.RenameTable) {
            return 0;
        }
        if (change instanceof SchemaChange.OfColumn) {
            return 1;
        }
        if (change instanceof SchemaChange.CreateTable) {
            return 2;
        }
        return change instanceof SchemaChange.AddForeignKey ? 4 : 3;
    }

    /** Whether a save that was recorded under the earlier model might not be finished under this one. */
    boolean reshapesRows() {
        return !inJson.isEmpty() || changes.stream().anyMatch(change -> phaseOf(change) < 2);
    }
}
