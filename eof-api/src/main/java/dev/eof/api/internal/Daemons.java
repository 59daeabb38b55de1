package dev.eof.api.internal;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;

/** Makes EOF's own threads, which never keep a process alive. */
public final class Daemons {
    private Daemons() {}

    /** The threads inherit no thread-local values, which belong to whichever request happened to start one. */
    public static ThreadFactory named(String name) {
        return work -> {
            Thread thread = new Thread(null, work, name, 0, false);
            thread.setDaemon(true);
            return thread;
        };
    }

    /** A pool that starts a thread whenever all are busy, and ends those that stay idle. */
    public static ExecutorService onDemand(String name) {
        return Executors.newCachedThreadPool(named(name));
    }
}
