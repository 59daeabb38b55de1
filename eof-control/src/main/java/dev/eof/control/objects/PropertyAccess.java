package dev.eof.control.objects;

import dev.eof.api.EnterpriseObject;
import org.jspecify.annotations.Nullable;

/** Reads and writes an object's properties by name. A reader has entered the object's {@link Scope}; a write enters it itself. */
public interface PropertyAccess {
    @Nullable
    Object read(ManagedObject object, String key);

    /** Reads for a sort or a qualifier, in the form that stores compare. */
    @Nullable
    Object comparable(ManagedObject object, String key);

    void write(ManagedObject object, String key, @Nullable Object value);

    /** Reads through the class's getter, if it has one to call. */
    @Nullable
    Object value(ManagedObject object, String key);

    /** Writes through the class's setter, if it has one to call. */
    void take(ManagedObject object, String key, @Nullable Object value);

    /** Whether {@link #value} or {@link #take} is in the middle of calling that accessor. */
    boolean isInAccessor(ManagedObject object, String key, boolean setter);

    void relate(ManagedObject object, String key, EnterpriseObject other, boolean related);
}
