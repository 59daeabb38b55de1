package dev.eof.control.properties;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.QueryException;
import dev.eof.api.internal.Reflection;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Expression;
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
import dev.eof.control.properties.Accessors.Role;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Key-value coding: reads and writes an object's properties by name. */
public final class Properties implements PropertyAccess {
    private final Editor editor;
    private final Faults faults;
    private final Navigator navigator;
    private final KeyWriter keys;
    private final RelationshipEditor relationships;
    private final RelationshipList.Parts listParts;
    private final AccessorCalls accessors = new AccessorCalls();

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
            return Reflection.call(derived(object, key, Role.GET).get(0), object.object());
        }
        Object value = valueOf(object, property, Purpose.READ);
        return property instanceof FlattenedAttribute flattened
                ? flattened.attribute().toJava(value)
                : value;
    }

    @Override
    public @Nullable Object value(ManagedObject object, String key) {
        List<Method> getters = accessors.due(object, key, Role.GET);
        return getters.isEmpty() ? read(object, key) : accessors.call(object, key, Role.GET, getters.get(0));
    }

    @Override
    public boolean isInAccessor(ManagedObject object, String key, boolean setter) {
        return accessors.isRunning(object, key, setter ? Role.SET : Role.GET);
    }

    @Override
    public @Nullable Object comparable(ManagedObject object, String key) {
        Property property = object.entity().findProperty(key);
        Object value = property == null ? read(object, key) : valueOf(object, property, Purpose.COMPARE);
        Property end = property instanceof FlattenedAttribute flattened ? flattened.attribute() : property;
        if (value != null
                && end instanceof Attribute container
                && !container.type().isScalar()) {
            return MissingLists.madeEmpty(container, value);
        }
        // A boolean that is kept as text compares in one spelling, whichever its row has.
        return value instanceof String && end instanceof Attribute attribute
                ? attribute.spellingsOf(value).get(0)
                : value;
    }

    private @Nullable Object valueOf(ManagedObject object, Property property, Purpose purpose) {
        if (property instanceof Attribute attribute) {
            return stored(object, attribute, purpose);
        }
        if (property instanceof FlattenedAttribute flattened) {
            ManagedObject holder = navigator.one(object, flattened.path(), purpose);
            Expression expression = flattened.attribute().expression().orElse(null);
            if (holder == null || expression == null) {
                return holder == null ? null : stored(holder, flattened.attribute(), purpose);
            }
            return new DerivedValues((owner, input) -> valueOf(owner, input, purpose)).of(holder, expression);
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
            List<Method> setters = derived(object, key, Role.SET);
            Method setter = Objects.requireNonNullElse(AccessorCalls.accepting(setters, value), setters.get(0));
            Reflection.call(setter, object.object(), new Object[] {value});
        } else if (property instanceof Relationship relationship) {
            relationships.set(object, relationship, value);
        } else if (property instanceof FlattenedAttribute flattened) {
            if (flattened.attribute().expression().isPresent()) {
                throw object.refusal(key, "it is derived, so change the values that it is made of");
            }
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

    @Override
    public void take(ManagedObject object, String key, @Nullable Object value) {
        editor.step(() -> {
            List<Method> setters = accessors.due(object, key, Role.SET);
            if (setters.isEmpty()) {
                writeInStep(object, key, value);
            } else {
                Object given = AccessorCalls.accepting(setters, value) != null
                        ? value
                        : AccessorCalls.widened(setters, converted(object, key, value));
                callWith(object, key, Role.SET, setters, given);
            }
        });
    }

    /** A value in the class that reading the property would give. */
    private static @Nullable Object converted(ManagedObject object, String key, @Nullable Object value) {
        Property property = object.entity().property(key);
        if (property instanceof Relationship) {
            return value instanceof Collection<?> members ? new ArrayList<>(members) : value;
        }
        Attribute attribute =
                property instanceof FlattenedAttribute flattened ? flattened.attribute() : (Attribute) property;
        return attribute.toJava(toStored(object, attribute, value));
    }

    private void callWith(ManagedObject object, String key, Role role, List<Method> methods, @Nullable Object value) {
        Method method = AccessorCalls.accepting(methods, value);
        if (method == null) {
            throw object.refusal(
                    key,
                    methods.get(0).getName() + "("
                            + methods.get(0).getParameterTypes()[0].getSimpleName() + ") cannot take "
                            + (value == null
                                    ? "null"
                                    : "a value of the class " + value.getClass().getSimpleName()));
        }
        accessors.call(object, key, role, method, new Object[] {value});
    }

    private static @Nullable Object toStored(ManagedObject object, Attribute attribute, @Nullable Object value) {
        try {
            return attribute.toStored(value);
        } catch (IllegalArgumentException e) {
            throw object.refusal(attribute.name(), String.valueOf(e.getMessage()));
        }
    }

    private void write(ManagedObject object, Attribute attribute, @Nullable Object value) {
        Object stored = toStored(object, attribute, value);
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
            Role role = !relationship.isToMany() ? Role.SET : related ? Role.ADD : Role.REMOVE;
            List<Method> methods = accessors.due(object, key, role);
            if (methods.isEmpty()) {
                relationships.relate(object, relationship, other, related);
            } else if (related || relationship.isToMany()) {
                callWith(object, key, role, methods, other);
            } else if (navigator.one(object, relationship.path(), Purpose.INTERNAL)
                    == object.scope().managed(other)) {
                callWith(object, key, role, methods, null);
            }
        });
    }

    /** The methods of the application's class for a key that the model does not show. There is at least one. */
    private static List<Method> derived(ManagedObject object, String key, Role role) {
        List<Method> methods = Accessors.of(object.object()).named(key, role);
        if (methods.isEmpty()) {
            throw hidden(object, object.entity().property(key).name());
        }
        return methods;
    }

    private static QueryException hidden(ManagedObject object, String key) {
        return new QueryException(object.entity() + "." + key
                + " is not a class property. Use a relationship, the global ID or a raw row.");
    }
}
