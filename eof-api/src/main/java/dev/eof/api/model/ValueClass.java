package dev.eof.api.model;

import static java.util.Objects.requireNonNull;

import dev.eof.api.ModelException;
import dev.eof.api.StoreException;
import dev.eof.api.internal.Reflection;
import dev.eof.api.value.ValueType;
import java.lang.invoke.MethodType;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Converts between a stored value and an enum, a boolean or an application's value class. The class loads at first use. */
final class ValueClass {
    private record Conversion(Class<?> type, UnaryOperator<Object> fromStored, UnaryOperator<Object> toStored) {}

    private final String attribute;
    private final String name;
    private final ValueType storedType;
    private final @Nullable String factoryName;
    private final @Nullable String accessorName;
    private final BooleanSpelling spelling;
    private final ClassLoader loader = ClassDescription.applicationLoader();
    private volatile @Nullable Conversion conversion;

    ValueClass(
            String attribute,
            String name,
            ValueType storedType,
            @Nullable String factoryName,
            @Nullable String accessorName,
            BooleanSpelling spelling) {
        this.spelling = spelling;
        this.attribute = attribute;
        this.name = name;
        this.storedType = storedType;
        this.factoryName = factoryName;
        this.accessorName = accessorName;
    }

    String name() {
        return name;
    }

    Object fromStored(Object stored) {
        try {
            return conversion().fromStored.apply(stored);
        } catch (IllegalArgumentException e) {
            throw new StoreException(
                    attribute + " holds a value that " + name + " does not accept: " + e.getMessage(), e);
        }
    }

    /** A value of another class is taken to be in stored form already. */
    Object toStored(Object value) {
        Conversion known = conversion();
        if (known.type == Boolean.class) {
            return known.toStored.apply(
                    value instanceof String text ? (Object) spelling.read(text) : ValueType.BOOLEAN.literal(value));
        }
        return known.type.isInstance(value) ? known.toStored.apply(value) : value;
    }

    List<Object> spellingsOf(String stored, int width) {
        return name.equals(Boolean.class.getName()) ? spelling.alike(stored, width) : List.of(stored);
    }

    private Conversion conversion() {
        Conversion known = conversion;
        if (known == null) {
            known = find(ClassDescription.load(name, loader, attribute));
            conversion = known;
        }
        return known;
    }

    private Conversion find(Class<?> type) {
        if (type == Boolean.class) {
            return new Conversion(
                    type,
                    stored -> spelling.read(stored.toString()),
                    value -> storedType == ValueType.STRING
                            ? spelling.write((Boolean) value)
                            : (Object) ((Boolean) value ? 1 : 0));
        }
        UnaryOperator<Object> toStored = accessor(type);
        if (type.isEnum() && factoryName == null) {
            Map<Object, Object> constants = new HashMap<>();
            for (Object constant : type.getEnumConstants()) {
                constants.put(storedType.convert(toStored.apply(constant)), constant);
            }
            return new Conversion(
                    type,
                    stored -> Optional.ofNullable(constants.get(stored))
                            .orElseThrow(() -> new IllegalArgumentException("expected one of " + constants.keySet())),
                    toStored);
        }
        Executable factory = factory(type);
        return new Conversion(type, stored -> requireNonNull(Reflection.call(factory, null, stored)), toStored);
    }

    private UnaryOperator<Object> accessor(Class<?> type) {
        if (accessorName == null && type.isEnum()) {
            return value ->
                    storedType == ValueType.STRING ? ((Enum<?>) value).name() : (Object) ((Enum<?>) value).ordinal();
        }
        String standard =
                storedType == ValueType.STRING && Reflection.method(type, "value", 0) == null ? "toString" : "value";
        if (type.isRecord() && type.getRecordComponents().length == 1) {
            standard = type.getRecordComponents()[0].getName();
        }
        String wanted = accessorName == null ? standard : accessorName;
        Method method = Reflection.method(type, wanted, 0);
        if (method == null) {
            throw new ModelException(attribute + ": " + name + " has no public method " + wanted
                    + "(). Name the method that gives its stored value in \"toStored\".");
        }
        return value -> requireNonNull(Reflection.call(method, value));
    }

    private Executable factory(Class<?> type) {
        List<String> names =
                factoryName == null ? List.of("valueOf", "of", "parse", "from", "fromString") : List.of(factoryName);
        Stream<Executable> methods = names.stream()
                .flatMap(wanted -> Arrays.stream(type.getMethods())
                        .filter(method -> Modifier.isStatic(method.getModifiers())
                                && method.getName().equals(wanted)));
        Stream<Executable> constructors =
                factoryName == null ? Arrays.stream(type.getDeclaredConstructors()) : Stream.empty();
        return Stream.concat(methods, constructors)
                .filter(member -> member.getParameterCount() == 1
                        && MethodType.methodType(member.getParameterTypes()[0])
                                .wrap()
                                .returnType()
                                .isAssignableFrom(storedType.javaClass()))
                .findFirst()
                .orElseThrow(() -> new ModelException(
                        attribute + ": " + name + " has no constructor or static method " + names + " that takes a "
                                + storedType.javaClass().getSimpleName() + ". Name one in \"fromStored\"."));
    }
}
