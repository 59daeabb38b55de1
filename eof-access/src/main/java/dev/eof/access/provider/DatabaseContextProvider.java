package dev.eof.access.provider;

import dev.eof.access.DatabaseContext;
import dev.eof.access.store.Adaptors;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.spi.CooperatingObjectStoreProvider;
import dev.eof.api.spi.StoreEnvironment;
import java.util.List;

/** Offers a database context for every URL that an adaptor takes. */
public final class DatabaseContextProvider implements CooperatingObjectStoreProvider {
    private final Adaptors adaptors = new Adaptors();

    @Override
    public List<String> urlPrefixes() {
        return adaptors.urlPrefixes();
    }

    @Override
    public Object identity(ConnectionSettings settings) {
        return adaptors.providerFor(settings).identity(settings);
    }

    @Override
    public CooperatingObjectStore open(StoreEnvironment environment) {
        return DatabaseContext.provider(adaptors.providerFor(environment.settings())::open)
                .open(environment);
    }
}
