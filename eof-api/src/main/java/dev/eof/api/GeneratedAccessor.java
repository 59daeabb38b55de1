package dev.eof.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks an accessor that {@code eof generate} wrote, and that has no logic of its own. Where a subclass overrides it,
 * key-value coding calls the override. Hand-written classes use {@link CallsAccessors} instead.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface GeneratedAccessor {
    /** The name of the property in the model. */
    String value();
}
