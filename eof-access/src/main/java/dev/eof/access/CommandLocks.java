package dev.eof.access;

import dev.eof.api.FetchSpecification;
import dev.eof.api.LockException;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Locks the rows that a command has given, by their keys, since EOF cannot add a lock to the command itself. */
final class CommandLocks {
    private CommandLocks() {}

    /** Gives the rows as they are under their locks, in the command's order. They are all of one concrete entity. */
    static List<EntityRow> lock(DatabaseContext database, List<EntityRow> rows, ObjectContext context) {
        if (rows.isEmpty()) {
            return rows;
        }
        Entity entity = rows.get(0).entity();
        rows.forEach(row -> EntityKeys.require(entity, row.values()));
        boolean heldLocks = database.holdsLocks(context);
        FetchSpecification<?> byKeys = EntityKeys.fetchOf(
                        entity,
                        entity.primaryKey(),
                        rows.stream().map(row -> entity.keyOf(row.values())).toList())
                .shallow();
        Map<Tuple, EntityRow> locked = new HashMap<>();
        database.sessionOf(context)
                .rows(byKeys, true, query -> database.select(query, context))
                .toList()
                .forEach(row -> locked.put(entity.keyOf(row.values()), row));
        List<EntityRow> result = new ArrayList<>();
        for (EntityRow row : rows) {
            EntityRow now = locked.get(entity.keyOf(row.values()));
            // A row that has changed may no longer be one that the command would choose.
            if (now == null || entity.conflicts(row.values(), now.values())) {
                if (!heldLocks) {
                    database.releaseLocks(context);
                }
                throw LockException.aborted(
                        "Cannot lock " + entity.globalIDForSnapshot(row.values())
                                + " as a command gave it: its row has changed since, or the command computes other values"
                                + " than are stored. Fetch again, or fetch raw rows.",
                        null);
            }
            result.add(now);
        }
        return result;
    }
}
