package dev.eof.api.exchange;

import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.StoreEnvironment;
import java.util.function.Function;

/** The coordinator's environment of a store, with what only a database context may use. Thread-safe. */
public interface Exchange extends StoreEnvironment {
    /** The snapshots that the coordinator's contexts share. */
    Snapshots snapshots();

    StoreSession sessionOf(ObjectContext context);

    /** Lets the store say where a context's fetches and saves are recorded, such as apart in a transaction. */
    void chooseSnapshotsWith(Function<ObjectContext, Snapshots> choice);
}
