package dev.eof.access.support;

/** An adaptor that knows what its store does with a change to the schema inside a transaction. */
public interface SchemaTransactions {
    /** False if such a change commits the transaction, or is not undone with it. */
    boolean undoesSchemaChanges();
}
