package dev.eof.access.adaptor;

import dev.eof.api.model.ConnectionSettings;
import java.util.List;

/** Opens adaptors of one kind. Found by {@link java.util.ServiceLoader}, so making one must be cheap. */
public interface AdaptorProvider {
    /** How its URLs begin, such as {@code jdbc:}. */
    List<String> urlPrefixes();

    /** What tells one store from another. Models whose settings give equal identities share one adaptor. */
    default Object identity(ConnectionSettings settings) {
        return List.of(settings.url(), settings.get("user"), settings.get("database"));
    }

    /**
     * The URL of an existing store, in a form that means the same from any directory.
     *
     * @throws dev.eof.api.StoreException if it names a file that is missing, which {@link #open} might create
     */
    default String locate(ConnectionSettings settings) {
        return settings.url();
    }

    /** Opens an adaptor, which the caller closes. The settings' variables are already expanded. */
    Adaptor open(ConnectionSettings settings);
}
