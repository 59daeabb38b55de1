package dev.eof.access;

import dev.eof.api.QueryException;
import dev.eof.api.model.Entity;

/** Keeps embedded entities away from the calls that work on a store's own rows. */
final class StoredEntities {
    private StoredEntities() {}

    /**
     * @param refused what cannot be done to its objects, as a past participle
     * @throws QueryException if the entity is embedded
     */
    static Entity require(Entity entity, String refused) {
        entity.embedding().ifPresent(embedding -> {
            throw new QueryException(entity + " is embedded in " + embedding + " and has no rows of its own, so it"
                    + " cannot be " + refused + ". Use the " + embedding.outermost() + " that holds it.");
        });
        return entity;
    }
}
