package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import java.util.List;

/** The filter and the order that a display group has applied, as opposed to those that wait for its next update. */
record Arrangement(Qualifier qualifier, List<SortOrdering> orderings) {
    <T extends EnterpriseObject> List<T> sorted(List<T> objects) {
        return SortOrdering.sorted(objects, orderings);
    }

    /** Whether one object sorts strictly before another, by their values in memory. */
    boolean precedes(EnterpriseObject object, EnterpriseObject other) {
        return object != other && sorted(List.of(other, object)).get(0) == object;
    }
}
