package dev.eof.api.model;

/** What deleting an object does to the destinations of one of its relationships. */
public enum DeleteRule {
    /** Their references to it are cleared. */
    NULLIFY,
    /** They are deleted too. */
    CASCADE,
    /** The save is refused while any remains. */
    DENY,
    /** They are not touched, or even fetched. */
    NO_ACTION,
    /** The store's own foreign key changes or deletes them, and they are read again after the save. */
    STORE
}
