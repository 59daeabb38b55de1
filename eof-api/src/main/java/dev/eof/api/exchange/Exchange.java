package dev.eof.api.exchange;

import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.StoreEnvironment;

/** The coordinator's environment of a store, with what only a database context may use. Thread-safe. */
public interface Exchange extends StoreEnvironment {
    /** The snapshots that the coordinator's contexts share. */
    Snapshots snapshots();

    StoreSession sessionOf(ObjectContext context);

    /** Tells the listeners that a request begins now. */
    RunningRequest beginRequest();

    /** Takes the store's policy, while the store is being opened. */
    void setSavePolicy(SavePolicy policy);
}
