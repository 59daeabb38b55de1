package dev.eof.control.objects;

import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.time.LocalDate;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Stands in a foreign key for a value that a new object does not have yet.
 *
 * @param origin the new object
 * @param index the attribute whose value is awaited
 */
public record Pending(ManagedObject origin, int index) {
    /** Objects that take their keys from each other in a circle have no value to find. */
    private static final int LONGEST_CHAIN = 100;

    /** The value if it is known by now, and otherwise the stand-in that every context would use for it. */
    public static @Nullable Object settle(@Nullable Object value) {
        Object current = value;
        for (int steps = 0; current instanceof Pending pending && steps < LONGEST_CHAIN; steps++) {
            ManagedObject top = pending.origin.top();
            Object next = top.values()[pending.index];
            next = next == null && top.isStored() ? top.row()[pending.index] : next;
            if (next == null
                    || (next instanceof Pending own && own.origin.top() == top && own.index == pending.index)) {
                return top == pending.origin ? pending : new Pending(top, pending.index);
            }
            current = next;
        }
        return occursIn(current) && current instanceof List<?> items
                ? items.stream().map(Pending::settle).toList()
                : current;
    }

    /** Settles each stand-in. Gives the same array if none changes. */
    public static @Nullable Object[] settleAll(EntityLayout layout, @Nullable Object[] values) {
        return replaceAll(layout, values, Pending::settle);
    }

    /** Replaces each stand-in by what a function gives, converted to the attribute's type. Gives the same array if none changes. */
    public static @Nullable Object[] replaceAll(
            EntityLayout layout, @Nullable Object[] values, Function<Pending, @Nullable Object> resolve) {
        @Nullable Object[] replaced = values;
        List<Attribute> attributes = layout.entity.attributes();
        for (int i = layout.awaitable.next(0); i >= 0; i = layout.awaitable.next(i + 1)) {
            if (values[i] instanceof Pending
                    || values[i] instanceof Awaiting
                    || (attributes.get(i).type() == ValueType.LIST && occursIn(values[i]))) {
                Object value = replace(attributes.get(i), values[i], resolve);
                if (!Objects.equals(value, values[i])) {
                    replaced = replaced == values ? values.clone() : replaced;
                    replaced[i] = value;
                }
            }
        }
        return replaced;
    }

    private static @Nullable Object replace(
            Attribute attribute, @Nullable Object value, Function<Pending, @Nullable Object> resolve) {
        if (value instanceof Awaiting field) {
            return field.replace(attribute, resolve);
        }
        if (value instanceof List<?> items) {
            return items.stream()
                    .map(item -> replace(attribute.element(), item, resolve))
                    .toList();
        }
        return value instanceof Pending pending ? fit(attribute, resolve.apply(pending)) : value;
    }

    /**
     * A key's value in the type of an attribute that refers to it.
     *
     * @throws IllegalArgumentException if the attribute cannot hold it, or could not show it
     */
    public static @Nullable Object fit(Attribute attribute, @Nullable Object value) {
        if (value == null || value instanceof Pending) {
            return value;
        }
        Object converted = attribute.type().convert(value);
        try {
            attribute.toJava(converted);
        } catch (StoreException e) {
            throw new IllegalArgumentException(attribute.javaClassName() + " has no such value", e);
        }
        return converted;
    }

    /** What the program sees: nothing, until there is a value. */
    public static @Nullable Object visible(Attribute attribute, @Nullable Object value) {
        if (!occursIn(value)) {
            return value;
        }
        Object settled = replace(attribute, value, Pending::settle);
        if (settled instanceof Awaiting field) {
            return field.replace(attribute, pending -> null);
        }
        if (settled instanceof List<?> items) {
            return items.stream().filter(item -> !(item instanceof Pending)).toList();
        }
        return settled instanceof Pending ? null : settled;
    }

    /** The same for all the values of an object. */
    public static @Nullable Object[] visibleRow(Entity entity, @Nullable Object[] values) {
        return entity.attributes().stream()
                .map(attribute -> visible(attribute, values[attribute.index()]))
                .toArray();
    }

    public static boolean occursIn(@Nullable Object value) {
        return value instanceof Pending
                || value instanceof Awaiting
                // Failing a test for an interface is slow, so the common classes go first.
                || (!(value instanceof String
                                || value instanceof Number
                                || value instanceof Boolean
                                || value instanceof LocalDate)
                        && value instanceof List<?> items
                        && items.stream().anyMatch(Pending.class::isInstance));
    }

    public static boolean occursIn(Tuple key) {
        for (int i = 0; i < key.size(); i++) {
            if (key.get(i) instanceof Pending) {
                return true;
            }
        }
        return false;
    }

    /** Whether two values are equal, now that any stand-ins have the values that they can have. */
    public static boolean same(@Nullable Object a, @Nullable Object b) {
        return a == b || (a != null && b != null && Values.equal(settle(a), settle(b)));
    }

    /** The key by which holders refer to a target. */
    public static Tuple keyOf(ForeignKey foreignKey, ManagedObject target) {
        return keyOf(foreignKey, target, target.values());
    }

    /**
     * The key by which holders would refer to a target that had these values, with stand-ins for what a new one lacks. A
     * saved object is known by the primary key of its row, even after it has been taken from the owner that gave it.
     */
    public static Tuple keyOf(ForeignKey foreignKey, ManagedObject target, @Nullable Object[] values) {
        ManagedObject top = target.top();
        if (top.isStored() && foreignKey.refersToPrimaryKey()) {
            return foreignKey.keyOf(top.row());
        }
        @Nullable Object[] key = new Object[foreignKey.targetAttributes().size()];
        for (int i = 0; i < key.length; i++) {
            int index = foreignKey.targetAttributes().get(i).index();
            if (values[index] != null || top.isStored()) {
                key[i] = settle(values[index]);
            } else {
                key[i] = top == target ? new Pending(top, index) : settle(new Pending(top, index));
            }
        }
        return Tuple.of(key);
    }
}
