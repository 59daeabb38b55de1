package dev.eof.access.migration;

import dev.eof.access.adaptor.MigrationStep;
import dev.eof.access.adaptor.Migrator;
import dev.eof.access.schema.ModelComparison;
import dev.eof.access.schema.SharedTables;
import dev.eof.access.store.OpenAdaptor;
import dev.eof.api.StoreException;
import dev.eof.api.internal.Printable;
import dev.eof.api.model.Model;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.LongConsumer;

/** One pass over the stores of a group, with a migrator open for each model. One thread uses it. */
public final class MigrationRun implements AutoCloseable {
    /** A model with its steps, and the mark that begins a comment in its store's language. */
    public record Planned(Model model, List<MigrationStep> steps, String commentMark) {}

    /** @param sharing the models that share tables with this one, and itself. The first of them plans for all */
    private record Part(Model model, List<Model> sharing, OpenAdaptor store, Migrator migrator) {
        ModelPlan plan(Set<String> systemTables) {
            return new ModelPlan(sharing.get(0) == model ? sharing : List.of(), store, migrator, systemTables);
        }
    }

    private final List<Part> parts = new ArrayList<>();

    public MigrationRun(Map<Model, OpenAdaptor> stores) {
        stores.forEach((model, store) -> parts.add(new Part(
                model,
                SharedTables.modelsWith(model, store.environment.models()),
                store,
                ModelComparison.migratorOf(store.adaptor))));
    }

    /** Plans every model, and changes nothing. */
    public List<Planned> plan() {
        List<Planned> planned = new ArrayList<>();
        planAll(parts)
                .forEach((part, plan) -> planned.add(new Planned(part.model, plan.steps, part.migrator.commentMark())));
        return planned;
    }

    private static Map<Part, ModelPlan> planAll(List<Part> some) {
        Map<Part, ModelPlan> plans = new LinkedHashMap<>();
        Map<OpenAdaptor, Set<String>> systemTables = new HashMap<>();
        some.forEach(part ->
                plans.put(part, part.plan(systemTables.computeIfAbsent(part.store, unused -> new HashSet<>()))));
        List<String> obstacles = plans.values().stream()
                .flatMap(plan -> plan.obstacles.stream())
                .map(Printable::line)
                .toList();
        if (!obstacles.isEmpty()) {
            throw new StoreException("Nothing was migrated, because the stored data does not fit the models:\n  "
                    + String.join("\n  ", obstacles));
        }
        return plans;
    }

    /**
     * Locks the stores that are behind, plans them again, and runs the steps. Locks are taken in the order of the
     * models' names, so that two runs cannot wait for each other.
     *
     * @param listeners hears of each step as it begins, and gives what hears of its progress
     */
    public void run(BiFunction<Model, MigrationStep, LongConsumer> listeners) {
        List<Model> models = parts.stream()
                .filter(MigrationRun::mayBeBehind)
                .flatMap(part -> part.sharing.stream())
                .toList();
        List<Part> behind =
                parts.stream().filter(part -> models.contains(part.model)).toList();
        behind.stream()
                .sorted(Comparator.comparing(part -> part.model.name()))
                .forEach(part -> part.migrator.lock(part.model.name()));
        Map<Part, ModelPlan> plans = planAll(behind);
        if (plans.values().stream().anyMatch(ModelPlan::reshapesRows)) {
            parts.stream().map(Part::store).distinct().forEach(UnfinishedSaves::requireNone);
        }
        Set<OpenAdaptor> changed = new HashSet<>();
        plans.forEach((part, plan) -> {
            // The store may take names in two models for one, and the first has now seen to that table.
            ModelPlan current =
                    changed.add(part.store) ? plan : planAll(List.of(part)).getOrDefault(part, plan);
            current.steps.forEach(step -> run(part, step, listeners.apply(part.model, step)));
        });
    }

    /** Another run may be changing the store meanwhile, so a failure counts only if it comes again under the lock. */
    private static boolean mayBeBehind(Part part) {
        try {
            ModelPlan plan = part.plan(new HashSet<>());
            return !plan.steps.isEmpty() || !plan.obstacles.isEmpty();
        } catch (StoreException e) {
            return true;
        }
    }

    private static void run(Part part, MigrationStep step, LongConsumer progress) {
        try {
            step.work().run(progress);
        } catch (StoreException e) {
            throw new StoreException(
                    "The migration of " + part.model + " could not " + step.description() + ". " + e.getMessage()
                            + " The steps before it are done, and the next run goes on from there.",
                    e);
        } finally {
            part.store.environment.snapshots().invalidateAll(entity -> part.sharing.contains(entity.model()));
        }
    }

    @Override
    public void close() {
        RuntimeException first = null;
        for (Part part : parts) {
            try {
                part.migrator.close();
            } catch (RuntimeException e) {
                first = first == null ? e : first;
            }
        }
        if (first != null) {
            throw first;
        }
    }
}
