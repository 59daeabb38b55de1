package dev.eof.control.graph;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.time.LocalDate;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Stands in a foreign key for a value that a new object does not have yet.
 *
 * @param origin the new object
 * @param index the attribute whose value is awaited
 */
public record Pending(ManagedObject origin, int index) {
    /** The value if it is known by now, and otherwise the stand-in that every context would use for it. */
    static @Nullable Object settle(@Nullable Object value) {
        Object current = value;
        // Objects that take their keys from each other in a circle have no value to find.
        for (int steps = 0; current instanceof Pending pending && steps < 100; steps++) {
            ManagedObject top = pending.origin.top();
            Object next = (top.values != null ? top.values : top.base())[pending.index];
            if (next == null) {
                return top == pending.origin ? pending : new Pending(top, pending.index);
            }
            current = next;
        }
        return occursIn(current) && current instanceof List<?> items
                ? items.stream().map(Pending::settle).toList()
                : current;
    }

    /** The same array, unless it has a stand-in. */
    public static @Nullable Object[] settleAll(Entity entity, @Nullable Object[] values) {
        return replaceAll(entity, values, Pending::settle);
    }

    /** Replaces each stand-in by what a function gives, converted to the attribute's type. The same array if there is none. */
    public static @Nullable Object[] replaceAll(
            Entity entity, @Nullable Object[] values, Function<Pending, @Nullable Object> resolve) {
        @Nullable Object[] replaced = values;
        for (int i = 0; i < values.length; i++) {
            if (values[i] instanceof Pending
                    || (entity.attributes().get(i).type() == ValueType.LIST && occursIn(values[i]))) {
                replaced = replaced == values ? values.clone() : replaced;
                replaced[i] = replace(entity.attributes().get(i), values[i], resolve);
            }
        }
        return replaced;
    }

    private static @Nullable Object replace(
            Attribute attribute, @Nullable Object value, Function<Pending, @Nullable Object> resolve) {
        if (value instanceof List<?> items) {
            return items.stream()
                    .map(item -> replace(attribute.element(), item, resolve))
                    .toList();
        }
        return value instanceof Pending pending ? fit(attribute, resolve.apply(pending)) : value;
    }

    /** A key's value in the type of an attribute that refers to it. */
    static @Nullable Object fit(Attribute attribute, @Nullable Object value) {
        return value == null || value instanceof Pending
                ? value
                : attribute.type().convert(value);
    }

    /** What the program sees: nothing, until there is a value. */
    public static @Nullable Object visible(Attribute attribute, @Nullable Object value) {
        if (!occursIn(value)) {
            return value;
        }
        Object settled = replace(attribute, value, Pending::settle);
        if (settled instanceof List<?> items) {
            return items.stream().filter(item -> !(item instanceof Pending)).toList();
        }
        return settled instanceof Pending ? null : settled;
    }

    public static boolean occursIn(@Nullable Object value) {
        return value instanceof Pending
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

    public static boolean same(@Nullable Object a, @Nullable Object b) {
        return a == b || (a != null && b != null && Values.equal(settle(a), settle(b)));
    }

    /** The key by which holders refer to a target, with stand-ins for what a new one lacks. */
    public static Tuple keyOf(ForeignKey foreignKey, ManagedObject target, @Nullable Object[] values) {
        if (!target.isUnsaved()) {
            return foreignKey.keyOf(target.source instanceof ManagedObject ? unsavedFilled(target, values) : values);
        }
        @Nullable Object[] filled = unsavedFilled(target, values);
        Object[] key = new Object[foreignKey.targetAttributes().size()];
        for (int i = 0; i < key.length; i++) {
            int index = foreignKey.targetAttributes().get(i).index();
            key[i] = filled[index] != null ? filled[index] : new Pending(target.top(), index);
        }
        return Tuple.of(key);
    }

    /** A nested context's copy may date from before the key was made. */
    private static @Nullable Object[] unsavedFilled(ManagedObject target, @Nullable Object[] values) {
        @Nullable Object[] filled = settleAll(target.entity(), values);
        for (Attribute key : target.entity().primaryKey()) {
            if (filled[key.index()] == null && target.top().isStored()) {
                filled = filled.clone();
                filled[key.index()] = target.top().base()[key.index()];
            }
        }
        return filled;
    }
}
