package dev.eof.api;

/** Sees every store request, on the thread that made it, once it has ended. What a listener throws is logged and ignored. */
@FunctionalInterface
public interface RequestListener {
    void requestEnded(StoreRequest request);

    /**
     * Hears that a request begins, as a tracer must, and gives the listener that is to hear of its end in place of this
     * one. If the request is not sent after all, only such a stand-in hears of an end, with an empty statement. A store
     * that is no database context tells only of ends.
     */
    default RequestListener requestBegan(String store) {
        return this;
    }

    /** Whether to receive bound values, which may be personal data. */
    default boolean wantsValues() {
        return false;
    }
}
