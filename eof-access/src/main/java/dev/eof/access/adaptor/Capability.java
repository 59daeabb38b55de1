package dev.eof.access.adaptor;

/** What an adaptor does itself, beyond scanning and writing rows. */
public enum Capability {
    /**
     * What is written between {@code begin} and {@code commit} becomes permanent all at once or not at all, and is
     * seen by that channel alone until then. Without this, a save of more than one row needs {@code bestEffort}.
     */
    TRANSACTIONS,

    /**
     * Transactions run side by side, and a query that asks for it locks its rows. Without this, {@code begin} must
     * lock the whole store against other writers; the access layer already queues those of one coordinator.
     */
    ROW_LOCKS,

    /** A transaction does not see what others commit after its first request. */
    SNAPSHOT_ISOLATION,

    /** It applies a query's offset and limit. */
    PAGING,

    /** It refuses a duplicate primary or unique key. Without this, the access layer looks before each write. */
    UNIQUE_KEYS,

    /** It takes and gives lists and embedded objects as such, and may be offered conditions on them. */
    DOCUMENTS
}
