package dev.eof.control.properties;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.QueryException;
import dev.eof.api.internal.Reflection;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.FlattenedAttribute;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.ValueType;
import dev.eof.control.edits.Editor;
import dev.eof.control.loading.Faults;
import dev.eof.control.loading.Navigator;
import dev.eof.control.loading.Navigator.Purpose;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import dev.eof.control.objects.PropertyAccess;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Key-value coding: reads and writes an object's properties by name. */
public final class Properties implements PropertyAccess {
    private final Editor editor;
    private final Faults faults;
    private final Navigator navigator;
    private final KeyWriter keys;
    private final RelationshipEditor relationships;
    private final RelationshipList.Parts listParts;

    public Properties(Faults faults, KeyWriter keys, RelationshipList.Parts listParts) {
        this.editor = listParts.editor();
        this.faults = faults;
        this.navigator = listParts.navigator();
        this.keys = keys;
        this.relationships = listParts.relationships();
        this.listParts = listParts;
    }

    @Override
    public @Nullable Object read(ManagedObject object, String key) {
        Property property = object.entity().findProperty(key);
        if (property instanceof Attribute attribute && attribute.isClassProperty()) {
            return attribute.toJava(stored(object, attribute, Purpose.READ));
        }
        if (property == null || !property.isClassProperty()) {
            String capital = capitalized(key);
            return Reflection.call(accessor(object, key, 0, key, "get" + capital, "is" + capital), object.object());
        }
        Object value = valueOf(object, property, Purpose.READ);
        return property instanceof FlattenedAttribute flattened
                ? flattened.attribute().toJava(value)
                : value;
    }

    @Override
    public @Nullable Object comparable(ManagedObject object, String key) {
        Property property = object.entity().findProperty(key);
        return property == null ? read(object, key) : valueOf(object, property, Purpose.COMPARE);
    }

    private @Nullable Object valueOf(ManagedObject object, Property property, Purpose purpose) {
        if (property instanceof Attribute attribute) {
            return stored(object, attribute, purpose);
        }
        if (property instanceof FlattenedAttribute flattened) {
            ManagedObject holder = navigator.one(object, flattened.path(), purpose);
            return holder == null ? null : stored(holder, flattened.attribute(), purpose);
        }
        Relationship relationship = (Relationship) property;
        if (!relationship.isToMany()) {
            ManagedObject destination = navigator.one(object, relationship.path(), purpose);
            return destination == null ? null : destination.object();
        }
        faults.forReading(object);
        return new RelationshipList(object, relationship, purpose, listParts);
    }

    private @Nullable Object stored(ManagedObject object, Attribute attribute, Purpose purpose) {
        @Nullable Object[] values = faults.forReading(object);
        Object value = values[attribute.index()];
        purpose.note(object, attribute.index());
        if (value == null) {
            return attribute.type() == ValueType.LIST ? List.of() : null;
        }
        return values == object.rowIfStored() && object.inParent() == null ? value : Pending.visible(attribute, value);
    }

    @Override
    public void write(ManagedObject object, String key, @Nullable Object value) {
        editor.step(() -> writeInStep(object, key, value));
    }

    private void writeInStep(ManagedObject object, String key, @Nullable Object value) {
        Property property = object.entity().findProperty(key);
        if (property == null || !property.isClassProperty()) {
            Reflection.call(accessor(object, key, 1, "set" + capitalized(key)), object.object(), new Object[] {value});
        } else if (property instanceof Relationship relationship) {
            relationships.set(object, relationship, value);
        } else if (property instanceof FlattenedAttribute flattened) {
            ManagedObject holder = navigator.one(object, flattened.path(), Purpose.INTERNAL);
            if (holder == null) {
                Relationship last = flattened.path().get(flattened.path().size() - 1);
                throw object.refusal(key, "it belongs to " + last.name() + ", which is empty");
            }
            write(holder, holder.entity().attributes().get(flattened.attribute().index()), value);
        } else {
            write(object, (Attribute) property, value);
        }
    }

    private void write(ManagedObject object, Attribute attribute, @Nullable Object value) {
        Object stored;
        try {
            stored = attribute.toStored(value);
        } catch (IllegalArgumentException e) {
            throw object.refusal(attribute.name(), String.valueOf(e.getMessage()));
        }
        if (object.layout().version.has(attribute.index())) {
            throw object.refusal(attribute.name(), "each save sets the version");
        }
        keys.set(object, List.of(attribute), new Object[] {stored});
    }

    @Override
    public void relate(ManagedObject object, String key, EnterpriseObject other, boolean related) {
        editor.step(() -> {
            Relationship relationship = object.entity().relationship(key);
            if (!relationship.isClassProperty()) {
                throw hidden(object, key);
            }
            relationships.relate(object, relationship, other, related);
        });
    }

    /** A method of the application's class for a key that the model does not show. */
    private static Method accessor(ManagedObject object, String key, int parameters, String... names) {
        for (String name : names) {
            Method method = Reflection.method(object.object().getClass(), name, parameters);
            if (method != null
                    && !method.getDeclaringClass().isAssignableFrom(EnterpriseObject.class)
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
