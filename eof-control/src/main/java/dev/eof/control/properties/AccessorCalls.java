package dev.eof.control.properties;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.internal.Reflection;
import dev.eof.api.model.Property;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.properties.Accessors.Role;
import java.lang.StackWalker.StackFrame;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Iterator;
import java.util.List;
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
                        || mayBeRunningDirectly(methods.get(0).getName(), instance.getClass())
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
     * When the program calls an accessor directly, only the stack shows it, and a frame does not tell its object. The
     * search covers the frames of the object's own classes that led here, and so is short.
     */
    private static boolean mayBeRunningDirectly(String accessor, Class<?> type) {
        return STACK.walk(stack -> {
            Iterator<StackFrame> frames = stack.iterator();
            boolean reached = false;
            while (frames.hasNext()) {
                StackFrame frame = frames.next();
                if (!isOf(type, frame)) {
                    if (reached) {
                        break;
                    }
                } else if (isAccessor(accessor, frame)) {
                    return !wasCalledByKey(frame, frames, type);
                } else if (frame.getMethodName().startsWith("lambda$" + accessor + "$")) {
                    StackFrame enclosing = nextAccessor(accessor, frames);
                    return enclosing == null || !wasCalledByKey(enclosing, frames, type);
                } else {
                    reached = true;
                }
            }
            return false;
        });
    }

    /**
     * Whether key-value coding called an accessor, either itself or through overrides that call {@code super}. Such a call
     * is known with its object, so {@link #isRunning} has the last word on it.
     */
    private static boolean wasCalledByKey(StackFrame accessor, Iterator<StackFrame> callers, Class<?> type) {
        for (StackFrame callee = accessor; isOf(type, callee) && callers.hasNext(); ) {
            StackFrame caller = callers.next();
            if (caller.getDeclaringClass() == Reflection.class) {
                return callers.hasNext() && callers.next().getDeclaringClass() == AccessorCalls.class;
            }
            if (!isAccessor(accessor.getMethodName(), caller) || isOf(callee.getDeclaringClass(), caller)) {
                return false;
            }
            callee = caller;
        }
        return false;
    }

    private static @Nullable StackFrame nextAccessor(String accessor, Iterator<StackFrame> frames) {
        while (frames.hasNext()) {
            StackFrame frame = frames.next();
            if (isAccessor(accessor, frame)) {
                return frame;
            }
        }
        return null;
    }

    private static boolean isAccessor(String accessor, StackFrame frame) {
        return frame.getDeclaringClass() != EnterpriseObject.class
                && EnterpriseObject.class.isAssignableFrom(frame.getDeclaringClass())
                && frame.getMethodName().equals(accessor);
    }

    /** Whether a frame runs a method that a class declares or inherits. */
    private static boolean isOf(Class<?> type, StackFrame frame) {
        return frame.getDeclaringClass().isAssignableFrom(type);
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

    /** A value as one of some setters takes it: itself, or else the same number in a wider class. */
    static @Nullable Object widened(List<Method> setters, @Nullable Object value) {
        for (Object form : losslessForms(value)) {
            if (accepting(setters, form) != null) {
                return form;
            }
        }
        return value;
    }

    private static List<?> losslessForms(@Nullable Object value) {
        if (value instanceof Integer whole) {
            return List.of(
                    whole,
                    whole.longValue(),
                    BigInteger.valueOf(whole),
                    BigDecimal.valueOf(whole),
                    whole.doubleValue());
        }
        return value instanceof Long whole
                ? List.of(whole, BigInteger.valueOf(whole), BigDecimal.valueOf(whole))
                : List.of();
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
