package dev.eof.access.support;

/** An adaptor's channel on which one write of one row can commit itself, which spares the request for the commit. */
public interface LoneWrites {
    /**
     * Takes the place of {@code begin} for a transaction that is one such write. A commit or a rollback must still
     * follow, but a rollback may undo nothing.
     *
     * @return whether the write will commit itself, as durably as a commit would
     */
    boolean beginLoneWrite();
}
