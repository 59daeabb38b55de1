package dev.eof.access.store;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.api.StoreException;
import dev.eof.api.exchange.Exchange;
import dev.eof.api.internal.Interrupts;
import dev.eof.api.internal.RequestLimit;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Opens one adaptor's channels, and knows those that are busy or hold something, so that a close leaves nothing. Thread-safe. */
final class OpenChannels {
    /** How long a close waits for a rollback, and for calls that it has cut short to return. */
    private static final Duration GRACE = Duration.ofSeconds(2);

    private final Adaptor adaptor;
    private final Exchange environment;
    private final Set<ChannelGuard> holding = ConcurrentHashMap.newKeySet();
    private volatile boolean closed;

    OpenChannels(Adaptor adaptor, Exchange environment) {
        this.adaptor = adaptor;
        this.environment = environment;
    }

    ObservedChannel open() {
        return new ObservedChannel(adaptor, environment, this);
    }

    void add(ChannelGuard channel) {
        holding.add(channel);
    }

    void remove(ChannelGuard channel) {
        holding.remove(channel);
    }

    boolean isClosed() {
        return closed;
    }

    StoreException refusal() {
        return new StoreException("The store " + environment.name()
                + " was closed with its coordinator, and whatever was not committed there is rolled back.");
    }

    /**
     * Refuses further calls, closes the channels that are between two calls, and lets commits end. Closing the adaptor
     * then cuts short the other calls, whose threads close their own channels.
     */
    void closeWith(Runnable closeAdaptor) {
        closed = true;
        long start = System.nanoTime();
        for (ChannelGuard channel : holding) {
            // On a frozen server each rollback would take its full time, so the later ones get next to none.
            Duration left = GRACE.minusNanos(System.nanoTime() - start);
            RequestLimit.during(left.toMillis() > 0 ? left : Duration.ofMillis(1), channel::releaseIfIdle);
        }
        Interrupts.outwait(
                () -> holding.stream().noneMatch(ChannelGuard::isCommitting),
                environment.settings().connectTimeout());
        closeAdaptor.run();
        Interrupts.outwait(holding::isEmpty, GRACE);
    }
}
