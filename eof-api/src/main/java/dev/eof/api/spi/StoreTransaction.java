package dev.eof.api.spi;

import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Entity;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** One store's part in one save. Every store writes before any commits. It ends with a commit or a rollback. */
public interface StoreTransaction {
    /** How much of a store's part can still be undone, and when it becomes permanent. */
    enum Mode {
        /** All of it, until {@link #commit}. */
        ATOMIC,
        /** None of it: each write is permanent at once. */
        IMMEDIATE,
        /** It is part of a transaction that the application will commit or roll back. */
        JOINED
    }

    default Mode mode() {
        return Mode.ATOMIC;
    }

    /**
     * Whole-number keys that no row has or will get, asked for before the first write.
     *
     * @param above the largest key that this save assigns by other means, or zero
     * @return that many keys, or none if {@link #write} will make them
     */
    default List<Long> newKeys(Entity entity, int count, long above) {
        throw new UnsupportedByStoreException(
                "The store of " + entity + " makes no keys. Set the primary key yourself.");
    }

    /**
     * Writes changes of one kind and entity, in order. An insert whose key is null gets the key that the store made
     * put into its values, and likewise what the store made for its {@linkplain ObjectChange#defaulted() defaulted}
     * attributes.
     *
     * @return false if a row is gone, or differs from its base in one of {@link Entity#lockingAttributes()}
     */
    boolean write(List<ObjectChange> changes);

    /**
     * Changes all matching rows in one request, and gives their number. Empty, with nothing changed, has them read and
     * passed to {@link #write}. It is asked only of a transaction that implements {@link #selectLatest}.
     *
     * @throws ArithmeticException if a sum does not fit its attribute
     */
    default OptionalLong writeAll(BulkWrite write) {
        return OptionalLong.empty();
    }

    /**
     * Reads the latest committed rows, and its own, without needing another connection. Empty if it cannot, as when it
     * sees the store as it was when it began; {@link CooperatingObjectStore#select} is asked then.
     */
    default Optional<Cursor<@Nullable Object[]>> selectLatest(Query query) {
        return Optional.empty();
    }

    /** Fails now for whatever the store would otherwise refuse at the commit. Called before another store commits. */
    default void prepareCommit() {}

    /** Throws {@link dev.eof.api.UnknownOutcomeException} if it cannot tell whether the commit happened. */
    void commit();

    /** Does nothing once the transaction has ended. */
    void rollback();
}
