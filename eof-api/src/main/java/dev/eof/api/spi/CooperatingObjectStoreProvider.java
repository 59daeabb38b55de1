package dev.eof.api.spi;

import dev.eof.api.model.ConnectionSettings;
import java.util.List;

/** Opens stores. Found by {@link java.util.ServiceLoader} and selected by URL, or given to a coordinator for one model. */
@FunctionalInterface
public interface CooperatingObjectStoreProvider {
    /** Opens a store, when it is first used. The coordinator closes it. */
    CooperatingObjectStore open(StoreEnvironment environment);

    /** How its URLs begin. */
    default List<String> urlPrefixes() {
        return List.of();
    }

    /** What tells one store from another. Models whose settings give equal identities share one store. */
    default Object identity(ConnectionSettings settings) {
        return settings.url();
    }
}
