package dev.eof.control.objects;

import dev.eof.api.EnterpriseObject;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Brings objects into the processor's cache before the program reads them. The members of a list lie scattered in memory,
 * and a program would wait for each in turn, while in a short loop the processor waits for many at once.
 */
public final class LookAhead {
    /** So many objects fit in the cache together, with their values. */
    public static final int WINDOW = 128;

    /** The rest of a wide row may never be read. */
    private static final int MOST_VALUES = 16;

    private LookAhead() {}

    /** Looks at a window of objects. It changes nothing, and counts as no read. */
    public static void at(List<ManagedObject> objects, int from) {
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
