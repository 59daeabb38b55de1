package dev.eof.api.model;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.GlobalID;
import dev.eof.api.ModelException;
import dev.eof.api.internal.Reflection;
import java.lang.reflect.Constructor;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What an entity's objects look like, and how to make one. */
public final class ClassDescription {
    private final Entity entity;
    private final @Nullable String className;
    private final boolean optional;
    private final ClassLoader loader = applicationLoader();
    private volatile @Nullable Constructor<?> constructor;

    ClassDescription(Entity entity, @Nullable String className, boolean optional) {
        this.entity = entity;
        boolean inherits = className == null && entity.parent != null;
        ClassDescription inherited = inherits ? requireNonNull(entity.parent).classDescription : null;
        this.className = inherited == null ? className : inherited.className;
        this.optional = inherited == null ? optional : inherited.optional;
    }

    public Entity entity() {
        return entity;
    }

    /** The class that the model names; empty for generic records. */
    public Optional<String> className() {
        return Optional.ofNullable(className);
    }

    public List<String> attributeKeys() {
        return keys(property -> !(property instanceof Relationship));
    }

    public List<String> toOneRelationshipKeys() {
        return keys(property -> property instanceof Relationship relationship && !relationship.isToMany());
    }

    public List<String> toManyRelationshipKeys() {
        return keys(property -> property instanceof Relationship relationship && relationship.isToMany());
    }

    /**
     * Makes an instance of the entity's class, or a generic record. The context has yet to record it.
     *
     * @param editingContext passed to a constructor that takes a context, a class description and a global ID
     * @param globalID asked for only by such a constructor
     * @throws ModelException if the class is missing or has no suitable constructor
     */
    public EnterpriseObject createInstanceWithEditingContext(Object editingContext, Supplier<GlobalID> globalID) {
        if (className == null) {
            return new EnterpriseObject();
        }
        Constructor<?> known = constructor;
        if (known == null) {
            known = findConstructor(objectClass(), editingContext);
            constructor = known;
        }
        return (EnterpriseObject) requireNonNull(
                known.getParameterCount() == 0
                        ? Reflection.call(known, null)
                        : Reflection.call(known, null, editingContext, this, globalID.get()));
    }

    /** The same, for a global ID that is at hand. */
    public EnterpriseObject createInstanceWithEditingContext(Object editingContext, GlobalID globalID) {
        return createInstanceWithEditingContext(editingContext, () -> globalID);
    }

    /** An optional class counts only once it has been ported, that is, when it is there and extends ours. */
    private Class<?> objectClass() {
        if (className == null) {
            return EnterpriseObject.class;
        }
        if (!optional) {
            return load(className, loader, entity.name());
        }
        try {
            return Class.forName(className, false, loader).asSubclass(EnterpriseObject.class);
        } catch (ClassNotFoundException | NoClassDefFoundError | ClassCastException e) {
            return entity.parent == null ? EnterpriseObject.class : entity.parent.classDescription.objectClass();
        }
    }

    private Constructor<?> findConstructor(Class<?> type, Object editingContext) {
        if (!EnterpriseObject.class.isAssignableFrom(type)) {
            throw new ModelException(entity + ": " + className + " must extend EnterpriseObject.");
        }
        return Arrays.stream(type.getDeclaredConstructors())
                .filter(candidate -> {
                    Class<?>[] parameters = candidate.getParameterTypes();
                    return parameters.length == 0
                            || (parameters.length == 3
                                    && parameters[0].isInstance(editingContext)
                                    && parameters[1] == ClassDescription.class
                                    && parameters[2] == GlobalID.class);
                })
                .max(Comparator.comparingInt(Constructor::getParameterCount))
                .orElseThrow(() -> new ModelException(entity + ": " + className
                        + " needs a constructor that takes nothing, or (EditingContext, ClassDescription, GlobalID)."));
    }

    private List<String> keys(Predicate<Property> kind) {
        return entity.properties().stream()
                .filter(Property::isClassProperty)
                .filter(kind)
                .map(Property::name)
                .toList();
    }

    static ClassLoader applicationLoader() {
        return Objects.requireNonNullElse(
                Thread.currentThread().getContextClassLoader(), ClassDescription.class.getClassLoader());
    }

    static Class<?> load(String className, ClassLoader loader, String user) {
        try {
            return Class.forName(className, false, loader);
        } catch (ClassNotFoundException e) {
            throw new ModelException(user + ": the class " + className
                    + " was not found. Put it on the class or module path, or use ModelGroup.withoutClasses().");
        }
    }
}
