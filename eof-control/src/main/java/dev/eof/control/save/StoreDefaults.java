package dev.eof.control.save;

import dev.eof.api.model.Attribute;
import dev.eof.control.objects.ManagedObject;
import java.util.List;

/** Decides which values of a new object are left to the store. */
final class StoreDefaults {
    private StoreDefaults() {}

    static List<Attribute> of(ManagedObject object) {
        List<Attribute> candidates = object.entity().defaultedAttributes();
        return candidates.isEmpty()
                ? candidates
                : candidates.stream()
                        .filter(attribute -> apply(object, attribute))
                        .toList();
    }

    /**
     * A null is meant if the program set it, or if it comes from a row that the object once had. No key can be null,
     * so there it always means the default.
     */
    static boolean apply(ManagedObject object, Attribute attribute) {
        int index = attribute.index();
        if (!attribute.hasStoreDefault() || !object.isUnsaved() || object.values()[index] != null) {
            return false;
        }
        return object.layout().primaryKey.has(index)
                || (!object.change().written().has(index) && object.top().snapshot() == null);
    }
}
