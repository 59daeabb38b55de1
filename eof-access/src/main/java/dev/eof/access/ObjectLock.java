package dev.eof.access;

import dev.eof.api.ConflictException;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.exchange.ShownRows;
import dev.eof.api.exchange.StoreSession;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Locks one object's row on demand, provided that it is unchanged. */
final class ObjectLock {
    private final DatabaseContext database;
    private final GlobalID globalID;
    private final ObjectContext context;
    private final StoreSession session;
    private final Entity entity;

    ObjectLock(DatabaseContext database, GlobalID globalID, ObjectContext context) {
        this.database = database;
        this.globalID = globalID;
        this.context = context;
        this.session = database.sessionOf(context);
        this.entity = StoredEntities.require(
                database.store.environment.modelGroup().entity(globalID.entityName()), "locked by a database context");
    }

    void acquire() {
        @Nullable Object[] base = session.baseValues(globalID);
        if (!DelegateCalls.ask(
                database.delegate(),
                delegate -> delegate.shouldLockObjectWithGlobalID(globalID, ShownRows.of(entity, base)))) {
            database.transactions.open(context).locked.add(globalID);
            return;
        }
        FetchSpecification<?> row = EntityKeys.fetchOf(entity, entity.primaryKey(), List.of(entity.keyOf(base)))
                .shallow();
        database.transactions.locking(context, globalID, transaction -> {
            List<EntityRow> rows = session.rows(row, true, query -> Cursor.of(transaction.lock(query)))
                    .toList();
            @Nullable Object[] theirs = rows.isEmpty() ? null : rows.get(0).values();
            if (theirs == null || entity.conflicts(base, theirs)) {
                throw new ConflictException(List.of(session.conflict(globalID, theirs)));
            }
            return transaction.locked.add(globalID);
        });
    }
}
