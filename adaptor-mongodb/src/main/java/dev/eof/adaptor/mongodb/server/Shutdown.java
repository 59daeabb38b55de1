package dev.eof.adaptor.mongodb.server;

import dev.eof.api.internal.Daemons;
import dev.eof.api.internal.Interrupts;
import java.util.concurrent.CompletableFuture;

/**
 * Closes an adaptor. The server would keep the transactions of a client that just went away, and the documents that
 * they hold, for a minute. So they are ended first. No step waits long for a server that has frozen.
 */
public final class Shutdown {
    private Shutdown() {}

    public static void run(Deployment deployment, Requests requests, Runnable closeClient) {
        requests.refuseAll();
        if (!Interrupts.outwait(() -> !deployment.hasSessions(), Requests.GRACE)) {
            briefly(deployment::killSessions);
        }
        requests.stop();
        briefly(closeClient);
    }

    /** The step gets a thread of its own, since those of the requests may all be stuck. */
    private static void briefly(Runnable step) {
        Interrupts.outwait(
                CompletableFuture.runAsync(
                        () -> Requests.quietly(step),
                        work -> Daemons.named("eof-mongodb-close")
                                .newThread(work)
                                .start()),
                Requests.GRACE.multipliedBy(2));
    }
}
