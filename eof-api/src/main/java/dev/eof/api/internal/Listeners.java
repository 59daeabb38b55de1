package dev.eof.api.internal;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/**
 * A thread-safe list of listeners. One that throws is logged, since the event that it hears of has already happened.
 *
 * @param <L> the listeners
 */
public final class Listeners<L> {
    private final List<L> listeners = new CopyOnWriteArrayList<>();

    /** Adds a listener, and gives what removes it. */
    public Runnable add(L listener) {
        listeners.add(requireNonNull(listener));
        AtomicBoolean removed = new AtomicBoolean();
        return () -> {
            if (!removed.getAndSet(true)) {
                listeners.remove(listener);
            }
        };
    }

    public boolean isEmpty() {
        return listeners.isEmpty();
    }

    /** The present listeners in the order of their registration, for a caller that handles their failures itself. */
    public List<L> all() {
        return listeners.isEmpty() ? List.of() : List.copyOf(listeners);
    }

    public void tell(Consumer<L> message) {
        for (L listener : listeners) {
            try {
                message.accept(listener);
            } catch (RuntimeException e) {
                System.getLogger("dev.eof").log(System.Logger.Level.WARNING, "A listener failed", e);
            }
        }
    }
}
