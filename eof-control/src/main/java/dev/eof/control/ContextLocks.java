package dev.eof.control;

import dev.eof.api.GlobalID;
import dev.eof.control.loading.Session;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Scope;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.Stores;

/** Takes and ends the row locks of one context, which the stores keep for its whole tree. */
final class ContextLocks {
    private final Scope scope;
    private final Session session;
    private final Stores stores;

    ContextLocks(Scope scope, Session session, Stores stores) {
        this.scope = scope;
        this.session = session;
        this.stores = stores;
    }

    void lock(GlobalID globalID) {
        if (scope.terms != null) {
            scope.terms.requireRunning();
        }
        if (!globalID.isTemporary()) {
            ManagedObject object = session.faultFor(globalID);
            stores.objectStoreOf(object.entity()).lockObjectWithGlobalID(object.globalID(), scope.context);
        }
    }

    boolean holds(ManagedObject object) {
        return stores.objectStoreOf(object.entity()).isObjectLockedWithGlobalID(object.globalID(), scope.context);
    }

    /** Ends the locks of the whole tree, if this is its root. */
    void release() {
        if (scope.parent == null) {
            Cleanup.all(stores.opened(), store -> store.releaseLocks(scope.context));
        }
    }
}
