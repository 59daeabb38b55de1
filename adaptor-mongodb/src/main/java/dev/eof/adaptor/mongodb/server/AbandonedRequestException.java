package dev.eof.adaptor.mongodb.server;

import dev.eof.api.StoreException;
import java.util.concurrent.CompletableFuture;

/** The caller stopped waiting for a request, which may yet take effect. */
final class AbandonedRequestException extends StoreException {
    private static final long serialVersionUID = 1;

    private final transient CompletableFuture<?> request;

    AbandonedRequestException(String message, CompletableFuture<?> request) {
        super(message);
        this.request = request;
    }

    /** Runs an action once the request has let go of its session. */
    void afterwards(Runnable action) {
        var unused = request.whenComplete((result, failure) -> action.run());
    }
}
