package dev.eof.control.graph;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.QueryException;
import dev.eof.api.internal.Reflection;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.FlattenedAttribute;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Key-value coding: reads and writes an object's properties by name. */
final class Properties {
    private Properties() {}

    static @Nullable Object read(ManagedObject object, String key) {
        Property property = object.entity().findProperty(key);
        if (property == null || !property.isClassProperty()) {
            String capital = capitalized(key);
            return Reflection.call(accessor(object, key, 0, key, "get" + capital, "is" + capital), object.object());
        }
        if (property instanceof Attribute attribute) {
            return attribute.toJava(stored(object, attribute));
        }
        return property instanceof FlattenedAttribute flattened
                ? flattened.attribute().toJava(comparable(object, key))
                : comparable(object, key);
    }

    static @Nullable Object comparable(ManagedObject object, String key) {
        Property property = object.entity().findProperty(key);
        if (property instanceof Attribute attribute) {
            return stored(object, attribute);
        }
        if (property instanceof FlattenedAttribute flattened) {
            ManagedObject holder = holderOf(object, flattened);
            return holder == null ? null : stored(holder, flattened.attribute());
        }
        if (!(property instanceof Relationship relationship)) {
            return read(object, key);
        }
        if (relationship.isToMany()) {
            object.graph().faults.forReading(object);
            return RelationshipList.of(object, relationship);
        }
        ManagedObject destination = Destinations.one(object, relationship);
        return destination == null ? null : destination.object();
    }

    private static @Nullable Object stored(ManagedObject object, Attribute attribute) {
        Object value = object.graph().faults.forReading(object)[attribute.index()];
        object.noteRead(attribute.index());
        if (value == null) {
            return attribute.type() == ValueType.LIST ? List.of() : null;
        }
        return object.isStored() && object.values == object.base && object.inParent() == null
                ? value
                : Pending.visible(attribute, value);
    }

    static void write(ManagedObject object, String key, @Nullable Object value) {
        Property property = object.entity().findProperty(key);
        Graph graph = object.graph();
        if (property == null || !property.isClassProperty()) {
            Reflection.call(accessor(object, key, 1, "set" + capitalized(key)), object.object(), new Object[] {value});
        } else if (property instanceof Relationship relationship) {
            graph.relationships.set(object, relationship, value);
        } else if (property instanceof FlattenedAttribute flattened) {
            ManagedObject holder = holderOf(object, flattened);
            if (holder == null) {
                throw Editor.refusal(
                        object,
                        key,
                        "it belongs to "
                                + flattened
                                        .path()
                                        .get(flattened.path().size() - 1)
                                        .name() + ", which is empty");
            }
            write(holder, holder.entity().attributes().get(flattened.attribute().index()), value);
        } else {
            write(object, (Attribute) property, value);
        }
    }

    private static void write(ManagedObject object, Attribute attribute, @Nullable Object value) {
        Object stored;
        try {
            stored = attribute.toStored(value);
        } catch (IllegalArgumentException e) {
            throw Editor.refusal(object, attribute.name(), String.valueOf(e.getMessage()));
        }
        if (object.entity().versionAttribute().orElse(null) == attribute) {
            throw Editor.refusal(object, attribute.name(), "each save sets the version");
        }
        object.graph().editor.set(object, List.of(attribute), Tuple.of(new Object[] {stored}));
    }

    static Relationship relationship(ManagedObject object, String key) {
        Relationship relationship = object.entity().relationship(key);
        if (!relationship.isClassProperty()) {
            throw hidden(object, key);
        }
        return relationship;
    }

    private static @Nullable ManagedObject holderOf(ManagedObject object, FlattenedAttribute flattened) {
        ManagedObject holder = object;
        for (int i = 0; holder != null && i < flattened.path().size(); i++) {
            holder = Destinations.one(holder, flattened.path().get(i));
        }
        return holder;
    }

    /** A method of the application's class for a key that the model does not show. */
    private static Method accessor(ManagedObject object, String key, int parameters, String... names) {
        for (String name : names) {
            Method method = Reflection.method(object.object().getClass(), name, parameters);
            boolean own = method != null && !method.getDeclaringClass().isAssignableFrom(EnterpriseObject.class);
            if (own
                    && method != null
                    && !Modifier.isStatic(method.getModifiers())
                    && (parameters > 0 || method.getReturnType() != void.class)) {
                return method;
            }
        }
        throw hidden(object, object.entity().property(key).name());
    }

    private static QueryException hidden(ManagedObject object, String key) {
        return new QueryException(object.entity() + "." + key
                + " is not a class property. Use a relationship, the global ID or a raw row.");
    }

    private static String capitalized(String key) {
        return key.isEmpty() ? key : Character.toUpperCase(key.charAt(0)) + key.substring(1);
    }
}
