package dev.eof.access;

import dev.eof.api.StoreException;
import dev.eof.api.exchange.Exchange;
import dev.eof.api.internal.Listeners;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Counts a database context's channels, and lends the registered ones to fetches. Thread-safe. */
final class ChannelPool {
    final Listeners<Consumer<DatabaseContext.DatabaseChannelNeeded>> listeners = new Listeners<>();

    private final Deque<DatabaseChannel> free = new ConcurrentLinkedDeque<>();
    private final AtomicInteger open = new AtomicInteger();
    private final String storeName;
    private final int most;

    ChannelPool(Exchange environment) {
        this.storeName = environment.name();
        this.most = environment.settings().number("maxChannels", Integer.MAX_VALUE);
    }

    void admit() {
        if (open.getAndUpdate(count -> count < most ? count + 1 : count) >= most) {
            throw new StoreException("The store " + storeName + " already has its " + most
                    + " channels. Close a channel or a stream, or raise the connection setting maxChannels.");
        }
    }

    void dismiss() {
        open.decrementAndGet();
    }

    DatabaseChannel borrow(DatabaseContext context) {
        DatabaseChannel channel = free.poll();
        if (channel == null) {
            listeners.tell(listener -> listener.accept(new DatabaseContext.DatabaseChannelNeeded(context)));
            channel = free.poll();
        }
        return channel != null ? channel : new DatabaseChannel(context);
    }

    void giveBack(DatabaseChannel channel) {
        channel.reset();
        free.push(channel);
    }

    void closeAll() {
        for (DatabaseChannel channel = free.poll(); channel != null; channel = free.poll()) {
            channel.close();
        }
    }
}
