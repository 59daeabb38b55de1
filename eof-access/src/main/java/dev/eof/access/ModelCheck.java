package dev.eof.access;

import dev.eof.access.check.Checker;
import dev.eof.api.internal.Printable;
import dev.eof.api.model.Model;
import dev.eof.api.spi.StoreRegistry;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * What is wrong between a group's models and their stores.
 *
 * @param errors what fails or is wrong now: a store that is missing or behind its model, a row that cannot be read, a
 *     reference to nothing
 * @param warnings where the store may refuse what the model allows, and what could not be checked
 */
public record ModelCheck(List<String> errors, List<String> warnings) {
    public ModelCheck {
        errors = errors.stream().map(Printable::line).toList();
        warnings = warnings.stream().map(Printable::line).toList();
    }

    /**
     * Compares every model with its store, reads every row, and follows every reference. It changes nothing. A save
     * that runs meanwhile can make a reference look dangling.
     *
     * @param coordinator the {@code ObjectStoreCoordinator}
     */
    public static ModelCheck run(StoreRegistry coordinator) {
        return run(coordinator, note -> {});
    }

    /**
     * Checks as {@link #run(StoreRegistry)} does.
     *
     * @param notes hears what else a {@link Migration} would change: where a store allows more than its model, or lacks the
     *     index of a relationship
     */
    public static ModelCheck run(StoreRegistry coordinator, Consumer<String> notes) {
        Checker checker = new Checker(coordinator.modelGroup().warnings());
        for (Model model : coordinator.modelGroup().models()) {
            checker.check(
                    model,
                    () -> coordinator.storeForModel(model.name()) instanceof DatabaseContext context
                            ? Optional.of(context.store)
                            : Optional.empty());
        }
        checker.checkReferences();
        checker.notes().stream().map(Printable::line).forEach(notes);
        return new ModelCheck(checker.errors(), checker.warnings());
    }
}
