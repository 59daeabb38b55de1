package dev.eof.control.properties;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.internal.Reflection;
import dev.eof.api.model.Property;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.properties.Accessors.Role;
import java.lang.StackWalker.StackFrame;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Calls the accessors of one context's objects for key-value coding. An accessor may itself use key-value coding for its
 * own key, as generated ones do. That call must reach the property, or the accessor's logic would run twice.
 */
final class AccessorCalls {
    private static final StackWalker STACK = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    private record Call(
            ManagedObject object,
            String key,
            Role role,
            @Nullable Call outer) {}

    private @Nullable Call innermost;

    /** The accessors of which one is to be called now, or none if the property is to be reached directly. */
    List<Method> due(ManagedObject object, String key, Role role) {
        EnterpriseObject instance = object.object();
        List<Method> methods = instance.getClass() == EnterpriseObject.class
                ? List.of()
                : Accessors.of(instance).forProperty(key, role);
        if (methods.isEmpty()) {
            return methods;
        }
        Property property = object.entity().findProperty(key);
        return property == null
                        || !property.isClassProperty()
                        || isRunning(object, key, role)
                        || isCalledFrom(methods.get(0).getName(), instance.getClass())
                ? List.of()
                : methods;
    }

    boolean isRunning(ManagedObject object, String key, Role role) {
        for (Call call = innermost; call != null; call = call.outer) {
            if (call.object == object && call.role == role && call.key.equals(key)) {
                return true;
            }
        }
        return false;
    }

    /**
     * When the program calls an accessor directly, only the stack shows it. The search covers the frames of the object's
     * own classes that led here, and so is short.
     */
    private static boolean isCalledFrom(String accessor, Class<?> type) {
        Predicate<StackFrame> isOwn = frame -> frame.getDeclaringClass().isAssignableFrom(type);
        return STACK.walk(frames -> frames.dropWhile(isOwn.negate())
                .takeWhile(isOwn)
                .filter(frame -> frame.getDeclaringClass() != EnterpriseObject.class)
                .map(StackFrame::getMethodName)
                .anyMatch(name -> name.equals(accessor) || name.startsWith("lambda$" + accessor + "$")));
    }

    @Nullable
    Object call(ManagedObject object, String key, Role role, Method accessor, @Nullable Object... arguments) {
        Call call = new Call(object, key, role, innermost);
        innermost = call;
        try {
            return Reflection.call(accessor, object.object(), arguments);
        } finally {
            innermost = call.outer;
        }
    }

    /** The first of some methods that can take a value as its one argument, or null. */
    static @Nullable Method accepting(List<Method> methods, @Nullable Object value) {
        for (Method method : methods) {
            Class<?> type = method.getParameterTypes()[0];
            if (value == null
                    ? !type.isPrimitive()
                    : MethodType.methodType(type).wrap().returnType().isInstance(value)) {
                return method;
            }
        }
        return null;
    }
}
