package dev.eof.access.adaptor;

/** How a store makes the whole-number keys of a table. */
public enum KeySource {
    /** It makes none, so the access layer keeps a counter in the store. */
    COUNTER,

    /** Before the insert, through {@link AdaptorChannel#nextKeys}. */
    SEQUENCE,

    /** During the insert, through {@link AdaptorChannel#insertGeneratingKeys}. */
    IDENTITY
}
