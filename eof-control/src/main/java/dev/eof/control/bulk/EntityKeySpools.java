package dev.eof.control.bulk;

import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import dev.eof.control.store.Cleanup;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/** The primary keys of some rows, in a {@link KeySpool} for each concrete entity. */
final class EntityKeySpools implements AutoCloseable {
    private final Map<Entity, KeySpool> spools = new LinkedHashMap<>();
    private long size;

    void add(Entity entity, Tuple key) {
        of(entity).add(key);
        size++;
    }

    KeySpool of(Entity entity) {
        return spools.computeIfAbsent(entity, unused -> new KeySpool());
    }

    Set<Entity> entities() {
        return spools.keySet();
    }

    long size() {
        return size;
    }

    /** Gives every key to an action, those that the action adds included. */
    void forEachBatch(BiConsumer<Entity, List<Tuple>> action) {
        Map<Entity, Long> positions = new HashMap<>();
        for (long done = 0; done < size; ) {
            for (Entity entity : List.copyOf(spools.keySet())) {
                List<Tuple> keys = of(entity).batchFrom(positions.getOrDefault(entity, 0L));
                if (!keys.isEmpty()) {
                    positions.merge(entity, (long) keys.size(), Long::sum);
                    done += keys.size();
                    action.accept(entity, keys);
                }
            }
        }
    }

    @Override
    public void close() {
        Cleanup.all(spools.values(), KeySpool::close);
    }
}
