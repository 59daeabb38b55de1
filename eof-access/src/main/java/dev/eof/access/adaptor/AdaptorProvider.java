package dev.eof.access.adaptor;

import dev.eof.api.model.ConnectionSettings;
import java.util.List;

/** Opens adaptors of one kind. Found by {@link java.util.ServiceLoader}, so making one must be cheap. */
public interface AdaptorProvider {
    /** How its URLs begin, such as {@code jdbc:}. */
    List<String> urlPrefixes();

    /** Opens an adaptor, which the caller closes. The settings' variables are already expanded. */
    Adaptor open(ConnectionSettings settings);
}
