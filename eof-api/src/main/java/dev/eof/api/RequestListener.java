package dev.eof.api;

/** Sees every store request, on the thread that made it, once it has ended. What a listener throws is logged and ignored. */
@FunctionalInterface
public interface RequestListener {
    void requestEnded(StoreRequest request);

    /** Whether to receive bound values, which may be personal data. */
    default boolean wantsValues() {
        return false;
    }
}
