package dev.eof.control.save;

import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreTransaction;
import dev.eof.control.store.OpenStore;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One store's share of one attempt to save. */
final class Participant {
    final OpenStore store;
    final StoreTransaction transaction;

    /** What it has written, in order. */
    final List<List<ObjectChange>> written = new ArrayList<>();

    /** Its place in the order of writing. */
    int rank;

    Participant(OpenStore store, StoreTransaction transaction) {
        this.store = store;
        this.transaction = transaction;
    }

    StoreTransaction.Mode mode() {
        return transaction.mode();
    }

    /** Reads what is committed now. Asking the store for a second connection could wait for ever on a busy pool. */
    Cursor<@Nullable Object[]> selectLatest(Query query) {
        return transaction.selectLatest(query).orElseGet(() -> store.store().select(query, null));
    }

    boolean has(Entity table, String id) {
        return !selectLatest(JournalTables.keysOf(table, id)).toList().isEmpty();
    }

    int writtenCount() {
        return written.stream().mapToInt(List::size).sum();
    }
}
