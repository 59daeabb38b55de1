package dev.eof.api.model;

/** What happens to the holders of a foreign key when the value that they refer to changes. A primary key never does. */
public enum UpdateRule {
    /** They keep the old value. */
    NO_ACTION,
    /** They take the new value at once. */
    CASCADE,
    /** The store's own foreign key changes them, and they are read again after the save. */
    STORE
}
