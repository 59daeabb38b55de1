package dev.eof.control.objects;

import org.jspecify.annotations.Nullable;

/** What editing needs of the stores. Each method may send a request. */
public interface ObjectLoader {
    /** The values to edit, after firing the object if it is a fault. A newer row is never taken here. */
    @Nullable
    Object[] forWriting(ManagedObject object);

    /** The newest values that the parent or the coordinator has for a stored object, or null if its row is gone. */
    @Nullable
    Object @Nullable [] newestRow(ManagedObject object);

    /** The values that an insert starts from. An object whose row is gone becomes new again, unless it is deleted here. */
    @Nullable
    Object[] forInserting(ManagedObject object);
}
