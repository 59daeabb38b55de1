package dev.eof.api.spi;

import dev.eof.api.ModelException;
import dev.eof.api.model.ModelGroup;

/** A coordinator, as the layers beside it see it. Thread-safe. */
public interface StoreRegistry {
    ModelGroup modelGroup();

    /**
     * The store that serves a model, opened if this is its first use.
     *
     * @throws ModelException if there is no such model, or no one provider for its URL
     */
    CooperatingObjectStore storeForModel(String modelName);
}
