package dev.eof.api.model;

/** Where the primary key of a new object comes from, when the application and its relationships give it none. */
public enum KeyGenerator {
    /** The column's identity or sequence if the store has one, and otherwise {@link #COUNTER}. */
    AUTO,
    /** A sequence. A store without sequences uses {@link #COUNTER}. */
    SEQUENCE,
    /** An identity column. A store without them uses {@link #COUNTER}. */
    IDENTITY,
    /** A row of {@code EO_PK_TABLE}, which never falls behind the largest key in use. */
    COUNTER,
    /** A random UUID. */
    UUID,
    /** A new ObjectId. */
    OBJECT_ID,
    /** Nowhere: the application must set it, unless it {@linkplain Attribute#hasStoreDefault() has a default}. */
    APPLICATION,
    /** As many random bytes as the key is wide. */
    RANDOM
}
