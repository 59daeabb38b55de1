package dev.eof.access.adaptor;

/** Something that a store may do when a table is written, beyond keeping the values that it is given. */
public enum TableEffect {
    /** It fills the columns that an insert leaves out, where they have defaults. */
    FILLS_DEFAULTS,
    /** It may store other values than it was given, or set columns that were not written. */
    ALTERS_VALUES,
    /** A write may change other rows, or its own row once more. */
    WRITES_OTHER_ROWS,
    /** It puts off some of those changes until the transaction is committed, or prepared for that. */
    WRITES_AT_COMMIT,
    /** The account may be able to write rows that it cannot read. */
    HIDES_ROWS,
    /** It keeps something unique that a model cannot declare, so it may refuse updates in one order and take them in another. */
    HAS_HIDDEN_UNIQUE_KEYS,
    /** A rollback does not undo the table's writes, although the store has transactions. */
    IGNORES_ROLLBACK
}
