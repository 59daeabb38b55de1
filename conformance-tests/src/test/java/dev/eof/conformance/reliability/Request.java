package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadFactory;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Work on a thread of its own, as a service runs it. */
final class Request {
    private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
    private final Thread thread;
    private volatile boolean flagSet;

    private Request(ThreadFactory threads, ThrowingCallable work) {
        thread = threads.newThread(() -> {
            Throwable thrown = catchThrowable(work);
            flagSet = Thread.currentThread().isInterrupted();
            failure.complete(thrown);
        });
        thread.setDaemon(true);
    }

    static Request start(ThrowingCallable work) {
        return start(Thread::new, work);
    }

    static Request start(ThreadFactory threads, ThrowingCallable work) {
        Request request = new Request(threads, work);
        request.thread.start();
        return request;
    }

    /** Starts many at the same moment, each with its number. */
    static List<Request> crowd(int size, IntConsumer work) {
        CountDownLatch ready = new CountDownLatch(size);
        return IntStream.range(0, size)
                .mapToObj(number -> start(() -> {
                    ready.countDown();
                    ready.await();
                    work.accept(number);
                }))
                .toList();
    }

    Request interrupt() {
        thread.interrupt();
        return this;
    }

    /** Waits for its end, and gives what it threw, or null. */
    Throwable failure() throws Exception {
        Await.until("a request ends", failure::isDone);
        return failure.get();
    }

    boolean hasEnded() {
        return failure.isDone();
    }

    /** Whether its thread is parked with a timeout, as it is in each of EOF's own waits. */
    boolean isWaiting() {
        return thread.getState() == Thread.State.TIMED_WAITING;
    }

    boolean endedInterrupted() {
        return flagSet;
    }
}
