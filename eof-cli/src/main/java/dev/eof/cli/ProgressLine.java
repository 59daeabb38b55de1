package dev.eof.cli;

import dev.eof.api.internal.Daemons;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * The last line of a terminal, which shows how long the present step has taken and how many rows it has done. A clock
 * moves it, since a database tells nothing while it runs a statement. Without a terminal only the steps are printed.
 */
final class ProgressLine implements AutoCloseable {
    private final PrintWriter err;
    private final boolean shown = Terminal.isAttached();
    private final ScheduledExecutorService clock =
            Executors.newSingleThreadScheduledExecutor(Daemons.named("eof-progress"));
    private long begun = System.nanoTime();
    private String activity = "Comparing the stores with their models: ";
    private long rows;

    ProgressLine(PrintWriter err) {
        this.err = err;
        if (shown) {
            var unused = clock.scheduleAtFixedRate(this::show, 1, 1, TimeUnit.SECONDS);
        }
    }

    synchronized void begin(String step) {
        clear();
        err.println(step);
        begun = System.nanoTime();
        activity = "";
        rows = 0;
    }

    synchronized void reach(long count) {
        rows = count;
        show();
    }

    private synchronized void show() {
        if (shown && !clock.isShutdown()) {
            err.printf(
                    Locale.ROOT,
                    "%s%s%d s%s",
                    Terminal.CLEAR_LINE,
                    activity,
                    TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - begun),
                    rows == 0 ? "" : String.format(Locale.ROOT, ", %,d rows", rows));
        }
    }

    private void clear() {
        if (shown) {
            err.print(Terminal.CLEAR_LINE);
            err.flush();
        }
    }

    @Override
    public synchronized void close() {
        clock.shutdown();
        clear();
    }
}
