package dev.eof.access.generate;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.internal.JavaNames;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.SourceVersion;

/** The Java names for an entity's properties. A sub-entity keeps its parent's, and adds others that differ from them. */
final class MemberNames {
    static final String ENTITY_NAME = "ENTITY_NAME";

    private static final Set<String> RESERVED = Stream.concat(
                    Stream.of("all", "where", "yield"),
                    Stream.of(EnterpriseObject.class, Object.class)
                            .flatMap(type -> Stream.of(type.getDeclaredMethods()))
                            .filter(method -> method.getParameterCount() == 0
                                    && (Modifier.isPublic(method.getModifiers())
                                            || Modifier.isProtected(method.getModifiers())))
                            .map(Method::getName))
            .collect(Collectors.toUnmodifiableSet());

    private final Map<String, String> getters = new HashMap<>();
    private final Set<String> constants = new HashSet<>(Set.of(ENTITY_NAME));
    private final Set<String> stems = new HashSet<>();

    MemberNames(Entity entity) {
        add(entity);
    }

    /** The properties that get members: all but those that EOF adds for the sake of embedded objects. */
    static List<Property> declared(Entity entity) {
        return entity.properties().stream()
                .filter(property -> !(property instanceof Attribute attribute && attribute.isSynthetic()))
                .filter(property -> !(property instanceof Relationship toOwner
                        && !toOwner.isClassProperty()
                        && !toOwner.isFlattened()
                        && toOwner.foreignKey().isEmbedding()))
                .toList();
    }

    String getter(Property property) {
        return requireNonNull(getters.get(property.name()));
    }

    String constant(Property property) {
        return constantFor(getter(property));
    }

    /** What follows {@code set} or {@code addTo}. */
    String stem(Property property) {
        return JavaNames.capitalized(getter(property));
    }

    private void add(Entity entity) {
        entity.parent().ifPresent(this::add);
        List<String> added = declared(entity).stream()
                .map(Property::name)
                .filter(name -> !getters.containsKey(name))
                .toList();
        getters.putAll(JavaNames.assign(added, MemberNames::getterFor, this::claim));
    }

    private boolean claim(String getter) {
        return !constants.contains(constantFor(getter))
                && stems.add(JavaNames.capitalized(getter))
                && constants.add(constantFor(getter));
    }

    private static String getterFor(String name) {
        StringBuilder camel = new StringBuilder();
        for (String word : JavaNames.words(name)) {
            String calm = word.equals(word.toUpperCase(Locale.ROOT)) ? word.toLowerCase(Locale.ROOT) : word;
            int second = calm.offsetByCodePoints(0, 1);
            camel.append(
                    camel.isEmpty()
                            ? calm.substring(0, second).toLowerCase(Locale.ROOT) + calm.substring(second)
                            : JavaNames.capitalized(calm));
        }
        String getter = camel.toString();
        if (!SourceVersion.isIdentifier(getter)) {
            return "value" + getter;
        }
        return SourceVersion.isKeyword(getter) || RESERVED.contains(getter) ? getter + "Value" : getter;
    }

    private static String constantFor(String getter) {
        return getter.replaceAll("(?<=[\\p{Ll}\\d])(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}\\p{Ll}{2})", "_")
                .toUpperCase(Locale.ROOT);
    }
}
