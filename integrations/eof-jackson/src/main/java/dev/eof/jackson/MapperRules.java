package dev.eof.jackson;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.function.UnaryOperator;
import tools.jackson.databind.AnnotationIntrospector;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.PropertyNamingStrategy;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.introspect.AnnotatedClass;
import tools.jackson.databind.introspect.AnnotatedMethod;

/**
 * What the mapper's settings and a class's annotations say about the fields of that class.
 *
 * @param naming gives the name of a key's field
 * @param ignored the names that the class leaves out, as {@link #plain} gives them
 */
record MapperRules(UnaryOperator<String> naming, Set<String> ignored, boolean writesNulls) {

    static MapperRules of(SerializationConfig config, BeanDescription.Supplier bean) {
        AnnotatedClass type = bean.getClassInfo();
        AnnotationIntrospector annotations = config.getAnnotationIntrospector();
        Set<String> ignored = new HashSet<>();
        JsonIgnoreProperties.Value listed = config.getDefaultPropertyIgnorals(type.getRawType(), type);
        if (listed != null) {
            listed.findIgnoredForSerialization().forEach(name -> ignored.add(plain(name)));
        }
        for (AnnotatedMethod method : type.memberMethods()) {
            if (method.getParameterCount() == 0 && annotations.hasIgnoreMarker(config, method)) {
                ignored.add(plain(method.getName()));
                ignored.add(plain(method.getName().replaceFirst("^(get|is)(?=\\p{Lu})", "")));
            }
        }

        JsonInclude.Include inclusion = JsonInclude.Value.merge(
                        config.getDefaultPropertyInclusion(type.getRawType()),
                        annotations.findPropertyInclusion(config, type))
                .getValueInclusion();
        PropertyNamingStrategy strategy = config.getPropertyNamingStrategy();
        return new MapperRules(
                key -> strategy == null ? key : strategy.nameForGetterMethod(config, null, key),
                Set.copyOf(ignored),
                inclusion == JsonInclude.Include.ALWAYS || inclusion == JsonInclude.Include.USE_DEFAULTS);
    }

    boolean ignores(String key) {
        return !ignored.isEmpty() && ignored.contains(plain(key));
    }

    /** A key, its accessor and its field may differ in case and punctuation, as PASSWORD_HASH and passwordHash() do. */
    private static String plain(String name) {
        return name.replaceAll("[^\\p{L}\\p{N}]", "").toLowerCase(Locale.ROOT);
    }
}
