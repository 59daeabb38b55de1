package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import dev.eof.control.objects.ManagedObject;
import java.util.List;

/**
 * The one list that a display group shows, of which a batch is a range. It is filtered and sorted when it is made. After
 * that an object keeps its place whatever its values, is skipped while it is deleted, and is there again if it comes back.
 *
 * @param <T> the objects
 */
sealed interface Listing<T extends EnterpriseObject> permits HeldListing, PagedListing {
    long size();

    /** Corrects the size, if it may have changed unheard. */
    default void checkSize() {}

    /** The objects to display, from a position on. Reading them may correct the size. */
    List<T> range(long from, int length);

    /** The position of an object, or a negative number. */
    long indexOf(T object);

    /** Takes in an object that the data source has just made. */
    void insert(T object, long index);

    /** Gives an object that the source has just made, and that is about to be inserted, that place in any order which the source saves. */
    default void placeInSource(T object, long index) {}

    /** Hears that the data source has just been asked to delete some objects. */
    void remove(List<T> objects);

    /** Hears that saved objects of the source's entity were deleted, and others restored. It does no work yet. */
    void note(List<EnterpriseObject> deleted, List<EnterpriseObject> restored);

    /** Takes in what has happened to the objects, and tells whether a range or the size may have changed. */
    boolean catchUp();

    /** Whether an object is neither deleted nor known to have lost its row. A source may have objects of no context. */
    static boolean exists(EnterpriseObject object) {
        ManagedObject state = ManagedObject.from(object);
        return state == null || state.exists();
    }

    /** Whether no store has an object's row. */
    static boolean isUnsaved(EnterpriseObject object) {
        ManagedObject state = ManagedObject.from(object);
        return state == null || state.isUnsaved();
    }
}
