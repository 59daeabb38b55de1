package dev.eof.api;

/**
 * Lets a subclass of {@link EnterpriseObject} take part in the saves that insert, update or delete its objects. Only the
 * save of an outermost context calls these methods, each once for an object, and before the coordinator's listeners.
 */
public interface SaveHooks {
    /**
     * Runs before validation. What it edits, creates or deletes is part of the save, and is taken back if that fails.
     * What it throws fails the save.
     */
    default void willSave() {}

    /** Runs after the commit, when a new object has its key. What it throws is logged. */
    default void didSave() {}
}
