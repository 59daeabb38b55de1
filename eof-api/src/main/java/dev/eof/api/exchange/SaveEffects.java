package dev.eof.api.exchange;

import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreTransaction;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a store does in one save beyond writing what it is told. The transaction of a database context implements this,
 * and the defaults describe a store that does nothing of its own.
 */
public interface SaveEffects {
    /** The effects of a transaction, which are none unless it tells of them. */
    static SaveEffects of(StoreTransaction transaction) {
        return transaction instanceof SaveEffects effects ? effects : new SaveEffects() {};
    }

    /** Hears which entities the save has. Their tables may decide the transaction's mode. */
    default void willWrite(Collection<Entity> entities) {}

    /**
     * Hears that one write of one row is all that the transaction will hold. That write may then commit itself, so a
     * failure leaves its outcome unknown.
     */
    default void willWriteOneRow() {}

    /** Hears of primary keys that were drawn at random for this save, and that no stored row can have. */
    default void drewKeys(Entity entity, List<Object> keys) {}

    /**
     * Hears all the changes before the first is written. If one write could alter a row that a later one expects, the
     * rows are compared and locked now, and then written by key.
     *
     * @return false if a row is not as its first change expects
     */
    default boolean verify(List<ObjectChange> changes) {
        return true;
    }

    /** Reads the latest rows, and keeps others from changing them until the transaction ends, as far as the store can. Empty if it cannot read here. */
    default Optional<Cursor<@Nullable Object[]>> selectLocking(Query query) {
        return Optional.empty();
    }

    /** Whether a row may hold other values after an insert or an update than those that were written. */
    default boolean altersValues(Entity entity) {
        return false;
    }

    /** Whether writing a row may change other rows, or the same one afterwards. */
    default boolean writesOtherRows(Entity entity) {
        return false;
    }

    /** Hears that the last change is written, and makes the changes that the store has put off, so that they can be read. */
    default void allWritten() {}

    /** What {@link SavePolicy#abortTransaction} needs to end this transaction, if the store would keep it after a crash. */
    default Optional<String> transactionName() {
        return Optional.empty();
    }

    /** The whole row as it was right after a change had been written, if the store has read that; otherwise null. */
    default @Nullable Object @Nullable [] rowAfter(ObjectChange change) {
        return null;
    }
}
