package dev.eof.control.properties;

import static java.util.Objects.requireNonNull;

import dev.eof.api.CallsAccessors;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.GeneratedAccessor;
import dev.eof.api.internal.JavaNames;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The methods through which key-value coding reaches the properties of one class. Thread-safe. */
final class Accessors {
    /** What an accessor does, and how its name begins. */
    enum Role {
        GET("get"),
        SET("set"),
        ADD("addTo"),
        REMOVE("removeFrom");

        private final String prefix;

        Role(String prefix) {
            this.prefix = prefix;
        }

        List<String> namesFor(String key) {
            String capital = key.isEmpty() ? key : JavaNames.capitalized(key);
            return this == GET ? List.of(key, prefix + capital, "is" + capital) : List.of(prefix + capital);
        }

        boolean suits(Method method) {
            return this == GET
                    ? method.getParameterCount() == 0 && method.getReturnType() != void.class
                    : method.getParameterCount() == 1;
        }
    }

    private static final ClassValue<Accessors> OF_CLASS = new ClassValue<>() {
        @Override
        protected Accessors computeValue(Class<?> type) {
            return new Accessors(type);
        }
    };

    /** The public instance methods that the application's classes declare, by name. */
    private final Map<String, List<Method>> methods = new HashMap<>();

    private final Map<Role, Map<String, List<Method>>> forProperties = new EnumMap<>(Role.class);
    private final boolean goesByName;

    private Accessors(Class<?> type) {
        this.goesByName = type.isAnnotationPresent(CallsAccessors.class);
        Arrays.stream(type.getMethods())
                .filter(method -> !method.getDeclaringClass().isAssignableFrom(EnterpriseObject.class)
                        && !Modifier.isStatic(method.getModifiers()))
                .sorted(Comparator.comparing(Method::isBridge).thenComparing(Method::toString))
                .forEach(method -> methods.computeIfAbsent(method.getName(), unused -> new ArrayList<>())
                        .add(method));
        for (Role role : Role.values()) {
            forProperties.put(role, new ConcurrentHashMap<>());
        }
        for (Class<?> level = type; level != EnterpriseObject.class; level = level.getSuperclass()) {
            for (Method method : level.getDeclaredMethods()) {
                GeneratedAccessor generated = method.getAnnotation(GeneratedAccessor.class);
                if (generated != null) {
                    noteOverride(method, generated.value());
                }
            }
        }
    }

    static Accessors of(EnterpriseObject object) {
        return OF_CLASS.get(object.getClass());
    }

    private void noteOverride(Method generated, String key) {
        Role role = Arrays.stream(Role.values())
                .filter(each -> each.suits(generated)
                        && (each == Role.GET || generated.getName().startsWith(each.prefix)))
                .findFirst()
                .orElse(null);
        List<Method> overrides = methods.getOrDefault(generated.getName(), List.of()).stream()
                .filter(method -> Arrays.equals(method.getParameterTypes(), generated.getParameterTypes())
                        && !method.isAnnotationPresent(GeneratedAccessor.class))
                .toList();
        if (role != null && (goesByName || !overrides.isEmpty())) {
            requireNonNull(forProperties.get(role)).put(key, overrides);
        }
    }

    /** The accessors to call for a class property, best first. There are none unless the class has asked for it. */
    List<Method> forProperty(String key, Role role) {
        Map<String, List<Method>> known = requireNonNull(forProperties.get(role));
        return goesByName ? known.computeIfAbsent(key, unused -> named(key, role)) : known.getOrDefault(key, List.of());
    }

    /** The methods whose names say that they are accessors for a key, best first. */
    List<Method> named(String key, Role role) {
        return role.namesFor(key).stream()
                .flatMap(name -> methods.getOrDefault(name, List.of()).stream())
                .filter(role::suits)
                .toList();
    }
}
