package dev.eof.control.save;

import dev.eof.api.ValidationException;
import dev.eof.api.Violation;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.spi.ObjectChange;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gives the new objects of a save their primary keys, without touching the objects. */
final class NewKeys {
    /** The values that each new object will be saved with. */
    private final IdentityHashMap<ManagedObject, @Nullable Object[]> values;

    NewKeys(int objects) {
        this.values = new IdentityHashMap<>(objects);
    }

    /** Fills in the keys that can be had now. One that the store makes later is marked as pending on itself. */
    void assign(List<Operation> operations) {
        Map<Entity, List<Operation>> lacking = new LinkedHashMap<>();
        Map<Entity, Long> largest = new HashMap<>();
        for (Operation operation : operations) {
            if (operation.kind == ObjectChange.Kind.INSERT) {
                values.put(operation.object, operation.values);
                awaitDefaults(operation);
            }
        }
        for (Operation operation : operations) {
            if (operation.kind == ObjectChange.Kind.INSERT) {
                openCircle(operation);
                Object key = operation.values[keyOf(operation.entity()).index()];
                if (key == null) {
                    lacking.computeIfAbsent(operation.entity(), unused -> new ArrayList<>())
                            .add(operation);
                } else if (key instanceof Number number) {
                    largest.merge(operation.entity().root(), number.longValue(), Math::max);
                }
            }
        }
        lacking.forEach((entity, inserts) -> {
            List<Object> keys = KeyMaker.make(
                    entity,
                    inserts.size(),
                    largest.getOrDefault(entity.root(), 0L),
                    inserts.get(0).participant.transaction);
            Attribute key = keyOf(entity);
            for (int i = 0; i < inserts.size(); i++) {
                Operation insert = inserts.get(i);
                insert.values[key.index()] = keys.isEmpty() ? new Pending(insert.object, key.index()) : keys.get(i);
            }
            if (!keys.isEmpty() && keys.get(keys.size() - 1) instanceof Number last) {
                largest.merge(entity.root(), last.longValue(), Math::max);
            }
        });
        operations.forEach(this::resolve);
    }

    /** Marks the defaults that identify the row, or that other rows may refer to, as pending on it. */
    private static void awaitDefaults(Operation insert) {
        EntityLayout layout = insert.object.layout();
        for (Attribute attribute : insert.defaulted) {
            int index = attribute.index();
            if (layout.primaryKey.has(index) || layout.referred.has(index)) {
                insert.values[index] = new Pending(insert.object, index);
            }
        }
    }

    /**
     * An owner that picks one of its own members by a compound key takes its primary key from that member, which takes it
     * from the owner. The generator is then the only source.
     */
    private void openCircle(Operation insert) {
        int index = keyOf(insert.entity()).index();
        if (insert.entity().keyGenerator() != KeyGenerator.APPLICATION
                && insert.values[index] instanceof Pending awaited
                && Pending.settle(awaited) instanceof Pending end) {
            @Nullable Object[] source = values.get(end.origin());
            boolean isOwn = end.origin() == insert.object && end.index() == index;
            if (source != null && (isOwn || (end.equals(source[end.index()]) && !isGenerated(end)))) {
                source[end.index()] = new Pending(insert.object, index);
                insert.values[index] = null;
            }
        }
    }

    private static boolean isGenerated(Pending value) {
        Entity entity = value.origin().entity();
        return entity.keyGenerator() != KeyGenerator.APPLICATION
                && keyOf(entity).index() == value.index();
    }

    /** Replaces the stand-ins in an operation by the keys that are known by now. */
    void resolve(Operation operation) {
        operation.values = resolve(operation.object, operation.values);
        operation.base = operation.kind == ObjectChange.Kind.UPDATE
                ? resolve(operation.object, operation.base)
                : operation.values;
    }

    @Nullable
    Object[] resolve(ManagedObject object, @Nullable Object[] row) {
        try {
            return Pending.replaceAll(object.layout(), row, this::valueOf);
        } catch (IllegalArgumentException e) {
            throw new ValidationException(List.of(new Violation(
                    object.object(), null, "the key of an object that it refers to does not fit: " + e.getMessage())));
        }
    }

    /** Learns the key that a store made. */
    void made(ManagedObject object, @Nullable Object[] inserted) {
        values.put(object, inserted);
    }

    private Object valueOf(Pending start) {
        Pending pending = start;
        for (int steps = 0; steps <= values.size(); steps++) {
            @Nullable Object[] row = values.get(pending.origin());
            Object value = row == null ? null : row[pending.index()];
            if (value != null && !(value instanceof Pending)) {
                return value;
            }
            if (value == null || value.equals(pending)) {
                if (value != null) {
                    return pending;
                }
                break;
            }
            pending = (Pending) value;
        }
        ManagedObject origin = start.origin();
        throw new ValidationException(List.of(new Violation(
                origin.object(),
                origin.entity().attributes().get(start.index()).name(),
                "other objects refer to this value, so it is required")));
    }

    private static Attribute keyOf(Entity entity) {
        return entity.primaryKey().get(0);
    }
}
