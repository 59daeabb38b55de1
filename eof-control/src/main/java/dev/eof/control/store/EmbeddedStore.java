package dev.eof.control.store;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.GlobalID;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for a store when embedded objects are asked for, of which the store knows nothing. The context makes them
 * itself, and locking one locks the row that holds it.
 */
record EmbeddedStore(Entity outermost, CooperatingObjectStore store) implements CooperatingObjectStore {
    @Override
    public Cursor<@Nullable Object[]> select(Query query, @Nullable ObjectContext context) {
        return store.select(query, context);
    }

    @Override
    public void lockObjectWithGlobalID(GlobalID globalID, ObjectContext context) {
        store.lockObjectWithGlobalID(holderOf(globalID, context), context);
    }

    @Override
    public boolean isObjectLockedWithGlobalID(GlobalID globalID, ObjectContext context) {
        return !globalID.isTemporary() && store.isObjectLockedWithGlobalID(holderOf(globalID, context), context);
    }

    /** The object knows its concrete entity, which the key does not tell. */
    private GlobalID holderOf(GlobalID globalID, ObjectContext context) {
        GlobalID holder = GlobalID.of(
                outermost.name(),
                globalID.keyValues().subList(0, outermost.primaryKey().size()).toArray());
        EnterpriseObject known = context.objectForGlobalID(holder);
        return known == null ? holder : known.globalID();
    }
}
