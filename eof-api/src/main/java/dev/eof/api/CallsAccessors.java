package dev.eof.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes key-value coding call the public accessors of a hand-written {@link EnterpriseObject} class and its subclasses.
 * For the property {@code name}, those are {@code name()}, {@code getName()} or {@code isName()}, and {@code setName}.
 * A to-many also has {@code addToName} and {@code removeFromName}. An accessor reaches the property through {@link
 * EnterpriseObject#storedValueForKey} and {@link EnterpriseObject#takeStoredValueForKey}.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface CallsAccessors {}
