package dev.eof.api.internal;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** Calls into an application's classes. */
public final class Reflection {
    private Reflection() {}

    /**
     * Calls a method or constructor. What it throws unchecked passes through.
     *
     * @throws IllegalStateException if its module does not let us in, or it throws a checked exception
     */
    public static @Nullable Object call(Executable member, @Nullable Object target, @Nullable Object... arguments) {
        Class<?> owner = member.getDeclaringClass();
        try {
            member.trySetAccessible();
            return member instanceof Method method
                    ? method.invoke(target, arguments)
                    : ((Constructor<?>) member).newInstance(arguments);
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof RuntimeException unchecked) {
                throw unchecked;
            }
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw new IllegalStateException(member + " failed", e);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(
                    "Cannot reach " + owner.getName() + ". Add 'opens " + owner.getPackageName()
                            + " to dev.eof.api;' to " + owner.getModule() + ".",
                    e);
        } catch (InstantiationException e) {
            throw new IllegalStateException(owner.getName() + " is abstract. Name a concrete class in the model.", e);
        }
    }

    /** The public method of that name and parameter count which a class declares or inherits, or null. */
    public static @Nullable Method method(Class<?> type, String name, int parameters) {
        for (Method method : type.getMethods()) {
            if (method.getName().equals(name) && method.getParameterCount() == parameters && !method.isBridge()) {
                return method;
            }
        }
        return null;
    }
}
