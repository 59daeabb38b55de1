package dev.eof.control.save;

import dev.eof.api.StoreException;
import dev.eof.api.ValidationException;
import dev.eof.api.Violation;
import dev.eof.api.exchange.SaveEffects;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.ValueType;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Gives the new objects of a save their primary keys, without touching the objects. */
final class NewKeys {
    private static final int OBJECT_ID_BYTES = 12;

    /** The values that each new object will be saved with. */
    private final Map<ManagedObject, @Nullable Object[]> values = new HashMap<>();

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
            List<?> keys = make(entity, inserts, largest.getOrDefault(entity.root(), 0L));
            Attribute key = keyOf(entity);
            for (int i = 0; i < inserts.size(); i++) {
                Operation insert = inserts.get(i);
                insert.values[key.index()] =
                        keys.isEmpty() ? new Pending(insert.object, key.index()) : fit(key, keys.get(i));
            }
            if (!keys.isEmpty() && keys.get(keys.size() - 1) instanceof Long last) {
                largest.merge(entity.root(), last, Math::max);
            } else if (!keys.isEmpty()) {
                SaveEffects.of(inserts.get(0).participant.transaction)
                        .drewKeys(
                                entity,
                                keys.stream().map(made -> fit(key, made)).toList());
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

    private static List<?> make(Entity entity, List<Operation> inserts, long above) {
        return switch (entity.keyGenerator()) {
            case UUID -> inserts.stream().map(insert -> UUID.randomUUID()).toList();
            case OBJECT_ID -> objectIds(inserts.size());
            case RANDOM -> randomKeys(inserts.size(), keyOf(entity).width().orElseThrow());
            default -> inserts.get(0).participant.transaction.newKeys(entity, inserts.size(), above);
        };
    }

    private static List<byte[]> randomKeys(int count, int width) {
        SecureRandom random = new SecureRandom();
        List<byte[]> keys =
                IntStream.range(0, count).mapToObj(i -> new byte[width]).toList();
        keys.forEach(random::nextBytes);
        return keys;
    }

    /** Seconds since 1970, five random bytes and a counter, as MongoDB lays them out. */
    private static List<byte[]> objectIds(int count) {
        long start = new SecureRandom().nextLong();
        int seconds = (int) Instant.now().getEpochSecond();
        return IntStream.range(0, count)
                .mapToObj(i -> ByteBuffer.allocate(OBJECT_ID_BYTES)
                        .putInt(seconds)
                        .putLong(start + i)
                        .array())
                .toList();
    }

    private static Object fit(Attribute key, Object made) {
        if (made instanceof UUID id && key.type() == ValueType.BYTES) {
            return ByteBuffer.allocate(2 * Long.BYTES)
                    .putLong(id.getMostSignificantBits())
                    .putLong(id.getLeastSignificantBits())
                    .array();
        }
        try {
            return key.type()
                    .convert(
                            key.type() == ValueType.BYTES || made instanceof Long
                                    ? made
                                    : made instanceof byte[] bytes
                                            ? HexFormat.of().formatHex(bytes)
                                            : made.toString());
        } catch (IllegalArgumentException e) {
            throw new StoreException(
                    "The next key of " + key + " does not fit its type, " + key.type() + ". Make it a long.");
        }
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
            return Pending.replaceAll(object.entity(), row, this::valueOf);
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
