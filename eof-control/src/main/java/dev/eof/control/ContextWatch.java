package dev.eof.control;

import dev.eof.api.Subscription;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Tells a display group when to look at its objects again. The context announces its own steps. What other contexts and
 * refreshes do is announced by nobody, and shows only in a version number.
 */
final class ContextWatch {
    private final Consumer<ObjectChanges> onStep;
    private final Consumer<ObjectChanges> onSave;
    private @Nullable EditingContext context;
    private List<Subscription> subscriptions = List.of();
    private OptionalLong seen = OptionalLong.empty();
    private boolean looking;

    ContextWatch(Consumer<ObjectChanges> onStep, Consumer<ObjectChanges> onSave) {
        this.onStep = onStep;
        this.onSave = onSave;
    }

    /** Watches the context that a source has now, in place of any other. */
    void start(ObjectDataSource<?> source) {
        EditingContext next = source.editingContext().orElse(null);
        if (next != context) {
            stop();
            context = next;
            subscriptions = next == null ? List.of() : List.of(next.onObjectsChanged(onStep), next.onSaved(onSave));
        }
    }

    void stop() {
        subscriptions.forEach(Subscription::close);
        subscriptions = List.of();
        context = null;
        seen = OptionalLong.empty();
    }

    /** Makes the next look happen, for a list that may depend on any value. */
    void fallBehind() {
        seen = OptionalLong.empty();
    }

    /** Runs a look if objects may have come, gone or moved since the last one that succeeded. */
    void ifBehind(Runnable look) {
        OptionalLong version = context == null || looking ? OptionalLong.empty() : context.parts.graphVersion();
        if (version.isPresent() && !version.equals(seen)) {
            looking = true;
            try {
                look.run();
                seen = version;
            } finally {
                looking = false;
            }
        }
    }
}
