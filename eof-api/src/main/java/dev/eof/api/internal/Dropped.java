package dev.eof.api.internal;

import java.lang.ref.Cleaner;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;

/** Frees what a program has dropped without closing it, once the garbage collector notices. Thread-safe. */
public final class Dropped {
    private static final Cleaner CLEANER = Cleaner.create();

    /** A release may wait for a store that is down, which must not hold up the releases of other stores. */
    private static final Executor RELEASERS = Daemons.onDemand("eof-release");

    private Dropped() {}

    /**
     * Logs a warning and runs a release when its owner has become unreachable.
     *
     * @param release must not refer to the owner, which it would keep alive
     * @return what calls this off
     */
    public static Runnable whenCollected(Object owner, String warning, Runnable release) {
        AtomicBoolean wanted = new AtomicBoolean(true);
        Cleaner.Cleanable watch = CLEANER.register(owner, () -> {
            if (wanted.get()) {
                RELEASERS.execute(() -> release(warning, release));
            }
        });
        return () -> {
            wanted.set(false);
            watch.clean();
        };
    }

    private static void release(String warning, Runnable release) {
        Log.warn("dev.eof", warning);
        try {
            release.run();
        } catch (RuntimeException e) {
            Log.warn("dev.eof", "Releasing it failed", e);
        }
    }
}
