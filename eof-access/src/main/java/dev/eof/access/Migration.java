package dev.eof.access;

import dev.eof.access.adaptor.MigrationStep;
import dev.eof.access.migration.MigrationRun;
import dev.eof.access.store.OpenAdaptor;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.internal.Printable;
import dev.eof.api.model.Model;
import dev.eof.api.spi.StoreRegistry;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjLongConsumer;

/**
 * Brings each store to its model. It keeps no history: every call compares the models with the stores anew, and reads
 * the rows for whatever a store does not enforce. Nothing is ever dropped. Thread-safe; call it outside any transaction.
 *
 * <p>Every method throws {@link StoreException} before anything is changed if the stored data forbids a step, naming the
 * attribute, the number of rows and some of their keys. That is an {@link UnsupportedByStoreException} if it is the store
 * or its adaptor that cannot make the step.
 */
public final class Migration {
    /**
     * One step in one store.
     *
     * @param model the name of the model that needs it
     * @param description what it does, in words
     * @param statements the same in the store's language; none if only EOF can do it
     */
    public record Step(String model, String description, List<String> statements) {
        public Step {
            statements = List.copyOf(statements);
        }

        @Override
        public String toString() {
            return Printable.line(model + ": " + description);
        }
    }

    private final StoreRegistry coordinator;

    private Migration(StoreRegistry coordinator) {
        this.coordinator = coordinator;
    }

    /**
     * The migration of every model that a database context serves.
     *
     * @param coordinator the {@code ObjectStoreCoordinator}, which must stay open while this is used
     */
    public static Migration of(StoreRegistry coordinator) {
        return new Migration(coordinator);
    }

    /** The steps that {@link #run} would take now, in order; none if every store is up to date. It changes nothing. */
    public List<Step> steps() {
        try (MigrationRun run = open()) {
            return run.plan().stream()
                    .flatMap(planned -> planned.steps().stream().map(step -> stepOf(planned.model(), step)))
                    .toList();
        }
    }

    /** The statements of {@link #steps}, each step under a comment in its store's language. It changes nothing. */
    public List<String> script() {
        List<String> lines = new ArrayList<>();
        try (MigrationRun run = open()) {
            for (MigrationRun.Planned planned : run.plan()) {
                for (MigrationStep step : planned.steps()) {
                    lines.add(planned.commentMark() + " "
                            + stepOf(planned.model(), step).toString().replaceAll("\\R", " "));
                    lines.addAll(
                            step.statements().isEmpty()
                                    ? List.of(planned.commentMark()
                                            + " This step has no statements. Only eof migrate can take it.")
                                    : step.statements());
                }
            }
        }
        return lines;
    }

    /**
     * Takes the steps, and returns them. If another process is migrating, it waits for that one, and does what is left.
     * A run that fails or is killed has lost nothing, and the next one finishes its work.
     */
    public List<Step> run() {
        return run((step, rows) -> {});
    }

    /**
     * Takes the steps as {@link #run()} does.
     *
     * @param progress hears each step with 0 as it begins, and then now and then with its rows so far, on the calling
     *     thread. What it throws ends the run
     */
    public List<Step> run(ObjLongConsumer<Step> progress) {
        List<Step> taken = new ArrayList<>();
        try (MigrationRun run = open()) {
            run.run((model, planned) -> {
                Step step = stepOf(model, planned);
                taken.add(step);
                progress.accept(step, 0);
                return rows -> {
                    if (rows > 0) {
                        progress.accept(step, rows);
                    }
                };
            });
        }
        return List.copyOf(taken);
    }

    private MigrationRun open() {
        Map<Model, OpenAdaptor> stores = new LinkedHashMap<>();
        for (Model model : coordinator.modelGroup().storedModels()) {
            if (coordinator.storeForModel(model.name()) instanceof DatabaseContext context) {
                stores.put(model, context.store);
            }
        }
        return new MigrationRun(stores);
    }

    private static Step stepOf(Model model, MigrationStep step) {
        return new Step(model.name(), step.description(), step.statements());
    }
}
