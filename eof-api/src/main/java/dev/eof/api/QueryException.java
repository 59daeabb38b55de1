package dev.eof.api;

/** A qualifier, key, key path or fetch specification is invalid. No store was changed. */
public final class QueryException extends EnterpriseObjectsException {
    private static final long serialVersionUID = 1;

    public QueryException(String message) {
        super(message);
    }
}
