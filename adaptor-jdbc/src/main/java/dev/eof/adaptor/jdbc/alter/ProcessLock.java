package dev.eof.adaptor.jdbc.alter;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A lock among the threads of this process. */
public final class ProcessLock implements MigrationLock {
    private static final Set<String> HELD = ConcurrentHashMap.newKeySet();

    private final String name;
    private boolean held;

    public ProcessLock(String name) {
        this.name = name;
    }

    @Override
    public boolean tryAcquire() {
        held = held || HELD.add(name);
        return held;
    }

    @Override
    public void release() {
        if (held) {
            held = false;
            HELD.remove(name);
        }
    }
}
