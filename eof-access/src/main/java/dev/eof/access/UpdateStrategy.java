package dev.eof.access;

/** How a database context keeps saves from overwriting each other. */
public enum UpdateStrategy {
    /** A save compares each row with the values that its edits started from. The default. */
    OPTIMISTIC,
    /** Every fetch also locks its rows, until the editing context saves, reverts or closes. */
    PESSIMISTIC,
    /** A save compares only the primary key, so the last writer wins. */
    NONE
}
