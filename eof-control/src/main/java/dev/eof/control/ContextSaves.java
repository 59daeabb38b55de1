package dev.eof.control;

import static java.util.Objects.requireNonNull;

import dev.eof.api.Subscription;
import dev.eof.api.exchange.Retries;
import dev.eof.api.internal.Listeners;
import dev.eof.control.save.Saver;
import dev.eof.control.store.Cleanup;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Runs one context's saves, and tells its listeners of them. */
final class ContextSaves {
    private final ContextParts parts;
    private final Listeners<Consumer<ObjectChanges>> listeners = new Listeners<>();

    ContextSaves(ContextParts parts) {
        this.parts = parts;
    }

    Subscription listen(Consumer<ObjectChanges> listener) {
        return listeners.add(listener)::run;
    }

    /** Saves as a piece of work of its own, which takes its turn among the retries of others. */
    void saveAlone(Retries retries) {
        retries.during(() -> {
            save(retries);
            return true;
        });
    }

    /** Saves at the end of work that already runs under these retries. */
    void save(Retries retries) {
        boolean isInterim = parts.scope.terms != null && parts.scope.parent == null;
        run(() -> isInterim
                ? parts.saver.saveInterim(retries)
                : parts.saver.save(parts.locks::release, retries, Cleanup::afterSave));
    }

    /** Saves and commits at the end of a managed transaction, which announces that once it has ended. */
    void saveLast(Retries retries) {
        retries.during(() -> {
            run(() -> parts.saver.save(parts.locks::release, retries, announcement -> {
                // The context's own listeners come next, and what they saved could no longer be committed.
                requireNonNull(parts.scope.terms).end(parts.locks::release);
                parts.deferred.afterCommit(announcement);
            }));
            return true;
        });
    }

    private void run(Supplier<Saver.Saved> save) {
        parts.run(() -> {
            Saver.Saved saved = save.get();
            if (!saved.isEmpty() && !listeners.isEmpty()) {
                ObjectChanges changes = ObjectChanges.of(saved);
                listeners.tell(listener -> listener.accept(changes));
            }
        });
    }
}
