package dev.eof.control;

import dev.eof.api.ConflictException;
import dev.eof.api.GlobalID;
import dev.eof.api.LockException;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.exchange.Retries;
import dev.eof.control.store.Cleanup;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One call of {@link ObjectStoreCoordinator#transaction}, which runs its work in a new context for each attempt. */
final class RetriedTransaction {
    private final ObjectStoreCoordinator coordinator;
    private final int mostAttempts;
    private final Retries retries;
    private final Set<GlobalID> missing = new HashSet<>(2);

    RetriedTransaction(ObjectStoreCoordinator coordinator, int mostAttempts) {
        this.coordinator = coordinator;
        this.mostAttempts = mostAttempts;
        this.retries = coordinator.newRetries();
    }

    <T extends @Nullable Object> T run(Function<EditingContext, T> work) {
        return retries.during(() -> {
            for (int attempt = 1; ; attempt++) {
                EditingContext context = coordinator.newContext(true, null);
                try {
                    return attempt(context, work);
                } catch (RuntimeException e) {
                    if (attempt >= mostAttempts || !awaitNextAttempt(context, e)) {
                        throw e;
                    }
                }
            }
        });
    }

    private <T extends @Nullable Object> T attempt(EditingContext context, Function<EditingContext, T> work) {
        T result;
        try {
            result = work.apply(context);
            context.parts.saves.save(retries);
        } catch (Throwable e) {
            Cleanup.after(e, List.of(context), EditingContext::close);
            throw e;
        }
        Cleanup.afterSave(context::close);
        return result;
    }

    /** False if there is to be none. */
    private boolean awaitNextAttempt(EditingContext context, RuntimeException failure) {
        if (failure instanceof ObjectNotFoundException gone) {
            // A destination that is missing a second time was not deleted meanwhile: its key is wrong.
            return context.parts.faults.isVanishedDestination(gone) && missing.add(gone.globalID());
        }
        if (failure instanceof ConflictException conflict) {
            return !context.parts.versions.isUnmet(conflict)
                    && retries.beforeStartingOver(
                            conflict.conflicts().get(0).object().globalID());
        }
        return failure instanceof LockException lock && !lock.isTimeout() && retries.beforeStartingOver(null);
    }
}
