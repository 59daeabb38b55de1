package dev.eof.control;

import dev.eof.api.Subscription;
import dev.eof.api.exchange.Retries;
import dev.eof.api.internal.Listeners;
import dev.eof.control.save.Saver;
import java.util.function.Consumer;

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
        parts.run(() -> {
            Saver.Saved saved = parts.saver.save(parts.locks::release, retries);
            if (!saved.isEmpty() && !listeners.isEmpty()) {
                ObjectChanges changes = ObjectChanges.of(saved);
                listeners.tell(listener -> listener.accept(changes));
            }
        });
    }
}
