package dev.eof.api.internal;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Makes EOF's own threads, which never keep a process alive. */
public final class Daemons {
    /** A pool that no coordinator owns must not keep its threads for long after the last close. */
    private static final long IDLE_SECONDS = 5;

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
        return new ThreadPoolExecutor(
                0, Integer.MAX_VALUE, IDLE_SECONDS, TimeUnit.SECONDS, new SynchronousQueue<>(), named(name));
    }
}
