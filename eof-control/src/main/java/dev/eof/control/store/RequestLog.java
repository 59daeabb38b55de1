package dev.eof.control.store;

import dev.eof.api.RequestListener;
import dev.eof.api.StoreRequest;
import dev.eof.api.Subscription;
import dev.eof.api.exchange.RunningRequest;
import dev.eof.api.internal.Listeners;
import dev.eof.api.spi.Statement;
import java.lang.System.Logger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import jdk.jfr.Category;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Timespan;

/** Passes each store request to the listeners, the logger {@code dev.eof.requests} and the flight recorder. */
public final class RequestLog {
    private final Listeners<RequestListener> listeners = new Listeners<>();
    private final Logger logger = System.getLogger("dev.eof.requests");

    public Subscription addListener(RequestListener listener) {
        return listeners.add(listener)::run;
    }

    void report(String store, Supplier<Statement> source, long startedAt, long rows, boolean failed) {
        report(store, source, startedAt, rows, failed, listeners);
    }

    RunningRequest begin(String store) {
        if (listeners.isEmpty()) {
            return new Running(store, listeners, List.of());
        }
        Listeners<RequestListener> waiting = new Listeners<>();
        List<RequestListener> standIns = new ArrayList<>(1);
        listeners.tell(listener -> {
            RequestListener forEnd = listener.requestBegan(store);
            waiting.add(forEnd);
            if (forEnd != listener) {
                standIns.add(forEnd);
            }
        });
        return new Running(store, waiting, standIns);
    }

    private final class Running implements RunningRequest {
        private final String store;
        private final Listeners<RequestListener> waiting;
        private final List<RequestListener> standIns;
        private final long startedAt = System.nanoTime();

        Running(String store, Listeners<RequestListener> waiting, List<RequestListener> standIns) {
            this.store = store;
            this.waiting = waiting;
            this.standIns = standIns;
        }

        @Override
        public long startedAt() {
            return startedAt;
        }

        @Override
        public void end(Supplier<Statement> statement, long rows, boolean failed) {
            report(store, statement, startedAt, rows, failed, waiting);
        }

        @Override
        public void abandon() {
            if (!standIns.isEmpty()) {
                StoreRequest none = new StoreRequest(store, "", List.of(), 0, Duration.ZERO, false);
                waiting.tell(listener -> {
                    if (standIns.contains(listener)) {
                        listener.requestEnded(none);
                    }
                });
            }
        }
    }

    private void report(
            String store,
            Supplier<Statement> source,
            long startedAt,
            long rows,
            boolean failed,
            Listeners<RequestListener> hearing) {
        boolean logs = logger.isLoggable(Logger.Level.DEBUG);
        // Asking first keeps the recorder's classes, which are slow to load, out of a process that does not record.
        boolean records = FlightRecorder.isInitialized();
        if (!logs && !records && hearing.isEmpty()) {
            return;
        }
        Duration duration = Duration.ofNanos(System.nanoTime() - startedAt);
        Statement statement = source.get();
        StoreRequest request = new StoreRequest(store, statement.text(), List.of(), rows, duration, failed);
        if (logs) {
            logger.log(Logger.Level.DEBUG, request::toString);
        }
        if (records) {
            RequestEvent.record(request);
        }
        hearing.tell(listener -> listener.requestEnded(
                listener.wantsValues()
                        ? new StoreRequest(
                                store,
                                statement.text(),
                                Collections.unmodifiableList(statement.values()),
                                rows,
                                duration,
                                failed)
                        : request));
    }

    @Name("dev.eof.StoreRequest")
    @Label("Store Request")
    @Category("EOF")
    static final class RequestEvent extends Event {
        @Label("Store")
        String store = "";

        @Label("Statement")
        String statement = "";

        @Label("Rows")
        long rows;

        @Label("Time")
        @Timespan
        long time;

        @Label("Failed")
        boolean failed;

        static void record(StoreRequest request) {
            RequestEvent event = new RequestEvent();
            event.store = request.store();
            event.statement = request.statement();
            event.rows = request.rows();
            event.time = request.duration().toNanos();
            event.failed = request.failed();
            event.commit();
        }
    }
}
