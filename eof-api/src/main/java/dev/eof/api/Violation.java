package dev.eof.api;

import dev.eof.api.internal.Printable;
import org.jspecify.annotations.Nullable;

/**
 * One reason why an object cannot be saved.
 *
 * @param object the object at fault
 * @param key the property at fault, or null for the whole object
 * @param message what is wrong
 */
public record Violation(EnterpriseObject object, @Nullable String key, String message) {
    @Override
    public String toString() {
        Object subject = object.state().standsForNoRow() ? object.entityName() : object.globalID();
        return Printable.line(subject + (key == null ? "" : "." + key) + ": " + message);
    }
}
