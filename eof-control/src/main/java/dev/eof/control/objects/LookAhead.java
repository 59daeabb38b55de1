package dev.eof.control.objects;

import dev.eof.api.EnterpriseObject;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Brings objects into the processor's cache before they are used. The members of a list or a large save lie scattered in
 * memory. Work on each would wait for each in turn, while in a short loop the processor waits for many at once.
 */
public final class LookAhead {
    /** So many objects fit in the cache together, with their values. */
    private static final int WINDOW = 128;

    /** The rest of a wide row may never be read. */
    private static final int MOST_VALUES = 16;

    private LookAhead() {}

    /** Does something with each object, and looks ahead on the way. */
    public static void forEach(List<ManagedObject> objects, Consumer<ManagedObject> action) {
        for (int i = 0; i < objects.size(); i++) {
            before(objects, i);
            action.accept(objects.get(i));
        }
    }

    /** Call it before the use of each object in turn. Whoever stops after the first pays nothing. */
    public static void before(List<ManagedObject> objects, int index) {
        if (index % WINDOW == 1) {
            lookAtWindow(objects, index);
        }
    }

    /** It changes nothing, and counts as no read. */
    private static void lookAtWindow(List<ManagedObject> objects, int from) {
        int end = Math.min(objects.size(), from + WINDOW);
        int seen = 0;
        for (int i = from; i < end; i++) {
            seen += objects.get(i).object().getClass() == EnterpriseObject.class ? 1 : 0;
        }
        for (int i = from; i < end; i++) {
            seen += objects.get(i).values().length;
        }
        for (int i = from; i < end; i++) {
            @Nullable Object[] values = objects.get(i).values();
            for (int k = 0; k < Math.min(values.length, MOST_VALUES); k++) {
                seen += values[k] instanceof String ? 1 : 0;
            }
        }
        if (from < end) {
            objects.get(from).scope().lookedAhead = seen;
        }
    }
}
