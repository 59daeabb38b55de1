package dev.eof.control;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.ValueType;
import java.lang.invoke.MethodType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One component of a record that raw rows fill. A number may change its class on the way, but never its value. What does
 * not fit throws {@link IllegalArgumentException} with the reason and a remedy, and without the value.
 */
final class RecordSlot {
    private static final Map<Class<?>, Function<BigDecimal, Number>> NUMBERS = Map.of(
            Byte.class, BigDecimal::byteValueExact,
            Short.class, BigDecimal::shortValueExact,
            Integer.class, BigDecimal::intValueExact,
            Long.class, BigDecimal::longValueExact,
            BigInteger.class, BigDecimal::toBigIntegerExact,
            BigDecimal.class, number -> number,
            Float.class, BigDecimal::floatValue,
            Double.class, BigDecimal::doubleValue);

    private final RecordComponent component;
    private final Class<?> boxed;

    /** The class that a list's members must have. */
    private final Class<?> member;

    RecordSlot(RecordComponent component) {
        this.component = component;
        this.boxed = MethodType.methodType(component.getType()).wrap().returnType();
        this.member = boxed.isAssignableFrom(List.class)
                        && component.getGenericType() instanceof ParameterizedType list
                        && list.getActualTypeArguments()[0] instanceof Class<?> named
                ? named
                : Object.class;
    }

    /** Refuses a key path none of whose values could fit. */
    void requireFit(Entity entity, String keyPath) {
        List<Property> path = keyPath.startsWith("@") ? List.of(entity.aggregate(keyPath)) : entity.path(keyPath);
        if (!(path.get(path.size() - 1) instanceof Attribute last)) {
            return;
        }
        Class<?> given = path.stream().anyMatch(RecordSlot::isMany) ? List.class : classOf(last);
        // The values may be of a subclass that only the rows tell.
        if (!given.isAssignableFrom(boxed)) {
            requireFit(boxed, given);
        }
    }

    /** A value class that the record's loader cannot see is left to the rows. */
    private Class<?> classOf(Attribute attribute) {
        Class<?> stored = attribute.type().javaClass();
        try {
            return attribute.javaClassName().equals(stored.getCanonicalName())
                    ? stored
                    : Class.forName(
                            attribute.javaClassName(),
                            false,
                            component.getDeclaringRecord().getClassLoader());
        } catch (ClassNotFoundException e) {
            return Object.class;
        }
    }

    private static boolean isMany(Property step) {
        return step instanceof Relationship relationship
                ? relationship.isToMany()
                : step instanceof Attribute attribute && attribute.type() == ValueType.LIST;
    }

    private static void requireFit(Class<?> wanted, Class<?> given) {
        if (!wanted.isAssignableFrom(given) && !(NUMBERS.containsKey(wanted) && NUMBERS.containsKey(given))) {
            throw new IllegalArgumentException("its values are of the class " + given.getSimpleName()
                    + ". Declare the component so, or change the order of the key paths");
        }
    }

    @Nullable
    Object convert(@Nullable Object value) {
        if (value == null && component.getType().isPrimitive()) {
            throw new IllegalArgumentException(
                    "a row has null there. Declare the component as " + boxed.getSimpleName());
        }
        return member != Object.class && value instanceof List<?> members
                ? members.stream().map(each -> convert(each, member)).toList()
                : convert(value, boxed);
    }

    private static @Nullable Object convert(@Nullable Object value, Class<?> wanted) {
        if (value == null || wanted.isInstance(value)) {
            return value;
        }
        requireFit(wanted, value.getClass());
        if (value instanceof Double number && wanted == Float.class) {
            if (!number.equals((double) number.floatValue())) {
                throw inexact(value);
            }
            return number.floatValue();
        }
        try {
            BigDecimal exact = decimal((Number) value);
            Number converted = NUMBERS.getOrDefault(wanted, number -> number).apply(exact);
            if (decimal(converted).compareTo(exact) == 0) {
                return converted;
            }
        } catch (ArithmeticException | NumberFormatException e) {
            throw inexact(value);
        }
        throw inexact(value);
    }

    /** A double with a fraction counts as the digits that it prints, as it does in a qualifier. */
    private static BigDecimal decimal(Number number) {
        boolean wholeFloat = (number instanceof Double || number instanceof Float) && number.doubleValue() % 1 == 0;
        return wholeFloat ? new BigDecimal(number.doubleValue()) : new BigDecimal(number.toString());
    }

    private static IllegalArgumentException inexact(Object value) {
        return new IllegalArgumentException("a row has a number there that it cannot hold exactly, and nothing is"
                + " rounded. Declare the component as " + value.getClass().getSimpleName());
    }

    @Override
    public String toString() {
        return component.getType().getSimpleName() + " " + component.getName();
    }
}
