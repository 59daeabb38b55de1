package dev.eof.access.store;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.api.spi.Cursor;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets one thread at a time call an adaptor's channel, and knows what the channel holds. So another thread can safely
 * close it between two calls of its user, as happens when the store closes or a stream was dropped. Thread-safe.
 */
final class ChannelGuard {
    private final AdaptorChannel channel;
    private final OpenChannels all;
    private final ReentrantLock lock = new ReentrantLock();
    private final List<Cursor<?>> cursors = new ArrayList<>(1);
    private boolean inTransaction;
    private boolean hasResults;
    private boolean listed;
    private volatile boolean committing;

    ChannelGuard(AdaptorChannel channel, OpenChannels all) {
        this.channel = channel;
        this.all = all;
    }

    /** Makes a call on the channel. Throws once the store is closed. */
    <T extends @Nullable Object> T call(Supplier<T> work) {
        enter();
        try {
            return work.get();
        } finally {
            exit();
        }
    }

    void run(Runnable work) {
        call(() -> {
            work.run();
            return true;
        });
    }

    /** Makes a call after which the channel may hold the results of a command. */
    <T> T evaluate(Supplier<T> command) {
        return call(() -> {
            hasResults = true;
            return command.get();
        });
    }

    /** Makes a call that gives a cursor, and guards that too. It reads so many results at each call. */
    <T> Cursor<T> open(Supplier<Cursor<T>> request, int batch) {
        return call(() -> {
            Cursor<T> cursor = request.get();
            cursors.add(cursor);
            return new GuardedCursor<>(this, cursor, batch);
        });
    }

    void close(Cursor<?> cursor) {
        free(() -> {
            cursors.remove(cursor);
            cursor.close();
        });
    }

    /** Makes the call that begins a transaction. */
    void begin(Runnable beginning) {
        run(() -> {
            beginning.run();
            inTransaction = true;
        });
    }

    void commit() {
        committing = true;
        try {
            run(() -> {
                channel.commit();
                inTransaction = false;
            });
        } finally {
            committing = false;
        }
    }

    boolean isCommitting() {
        return committing;
    }

    void rollback() {
        free(() -> {
            inTransaction = false;
            channel.rollback();
        });
    }

    void close() {
        free(this::closeChannel);
    }

    /** Frees something. Once the store is closed, all that the channel holds is freed instead. */
    private void free(Runnable work) {
        if (all.isClosed()) {
            releaseIfIdle();
            return;
        }
        lock.lock();
        try {
            work.run();
        } finally {
            exit();
        }
    }

    private void closeChannel() {
        List<Cursor<?>> open = List.copyOf(cursors);
        cursors.clear();
        inTransaction = false;
        hasResults = false;
        try (channel) {
            open.forEach(Cursor::close);
        }
    }

    private void enter() {
        lock.lock();
        if (!listed) {
            listed = true;
            all.add(this);
        }
        // This comes after the listing, so that a close either finds the channel or is noticed here.
        if (all.isClosed()) {
            exit();
            throw all.refusal();
        }
    }

    private void exit() {
        if (listed && !inTransaction && !hasResults && cursors.isEmpty() && lock.getHoldCount() == 1) {
            unlist();
        }
        lock.unlock();
        if (all.isClosed()) {
            releaseIfIdle();
        }
    }

    private void unlist() {
        listed = false;
        all.remove(this);
    }

    /** Closes the channel, unless a call is in progress, whose thread will then do it. A failure is logged. */
    void releaseIfIdle() {
        if (lock.isHeldByCurrentThread() || !lock.tryLock()) {
            return;
        }
        try {
            if (listed) {
                closeChannel();
            }
        } catch (RuntimeException e) {
            System.getLogger("dev.eof").log(System.Logger.Level.WARNING, "Closing a channel failed", e);
        } finally {
            unlist();
            lock.unlock();
        }
    }
}
