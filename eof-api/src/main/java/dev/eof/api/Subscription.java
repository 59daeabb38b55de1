package dev.eof.api;

/** The handle of a listener. Closing it, from any thread and any number of times, removes the listener. */
@FunctionalInterface
public interface Subscription extends AutoCloseable {
    @Override
    void close();
}
