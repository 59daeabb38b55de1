package dev.eof.api;

/** A store cannot do what was asked, or cannot hold a value exactly, and says so rather than pretend. */
public final class UnsupportedByStoreException extends StoreException {
    private static final long serialVersionUID = 1;

    public UnsupportedByStoreException(String message) {
        super(message);
    }
}
