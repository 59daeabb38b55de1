package dev.eof.control.bulk;

import dev.eof.api.exchange.EntityRow;
import dev.eof.api.exchange.KeyDigests;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;

/** A set of rows of any size, which gives their keys in batches. */
final class RowSet implements AutoCloseable {
    final EntityKeySpools keys = new EntityKeySpools();

    private final KeyDigests digests = new KeyDigests();

    /** Does nothing if the row is there already. */
    void add(Entity entity, Tuple key) {
        if (digests.add(entity, key)) {
            keys.add(entity, key);
        }
    }

    boolean has(Entity entity, Tuple key) {
        return keys.entities().contains(entity) && digests.has(entity, key);
    }

    boolean has(EntityRow row) {
        return has(row.entity(), row.entity().keyOf(row.values()));
    }

    /** Whether it has a row, or one in which that is embedded. */
    boolean covers(EntityRow row) {
        return covers(row.entity(), row.entity().keyOf(row.values()));
    }

    private boolean covers(Entity entity, Tuple key) {
        Entity owner = entity.embedding().map(Embedding::owner).orElse(null);
        return has(entity, key)
                || (owner != null
                        && owner.concreteEntities().stream().anyMatch(kind -> covers(kind, Homes.keyOf(kind, key))));
    }

    @Override
    public void close() {
        keys.close();
    }
}
