package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;

/** The objects that a data source has made. One that leaves the source before its first save must not become a row. */
final class CreatedObjects {
    private final Set<EnterpriseObject> made = Collections.newSetFromMap(new WeakHashMap<>());

    EnterpriseObject create(EditingContext context, String entityName) {
        EnterpriseObject object = context.create(entityName);
        made.add(object);
        return object;
    }

    /** Deletes an object if it was made here and its context has not saved it, and tells whether it did. */
    boolean discardIfNew(EnterpriseObject object) {
        boolean isNew = made.contains(object)
                && Listing.exists(object)
                && !EditingContext.stateOf(object).isStored();
        if (isNew) {
            EditingContext.of(object).deleteObject(object);
        }
        return isNew;
    }
}
