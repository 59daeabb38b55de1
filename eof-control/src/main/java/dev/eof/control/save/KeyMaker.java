package dev.eof.control.save;

import dev.eof.api.StoreException;
import dev.eof.api.exchange.SaveEffects;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.StoreTransaction;
import dev.eof.api.value.ValueType;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Makes primary keys as an entity's generator says. */
public final class KeyMaker {
    private static final int OBJECT_ID_BYTES = 12;

    private KeyMaker() {}

    /**
     * So many keys in their stored form, or none if the store will make them during the insert.
     *
     * @param above the largest key that the same transaction assigns by other means, or zero
     */
    public static List<Object> make(Entity entity, int count, long above, StoreTransaction transaction) {
        Attribute key = entity.primaryKey().get(0);
        List<?> made = generate(entity, key, count, () -> transaction.newKeys(entity, count, above));
        List<Object> keys = made.stream().map(each -> fit(key, each)).toList();
        if (!made.isEmpty() && !(made.get(0) instanceof Long)) {
            SaveEffects.of(transaction).drewKeys(entity, keys);
        }
        return keys;
    }

    /** The same for embedded objects, whose numbers simply follow the largest. */
    static List<Object> makeWithoutStore(Entity entity, Attribute key, int count, long largest) {
        return generate(
                        entity,
                        key,
                        count,
                        () -> LongStream.rangeClosed(largest + 1, largest + count)
                                .boxed()
                                .toList())
                .stream()
                .map(each -> fit(key, each))
                .toList();
    }

    private static List<?> generate(Entity entity, Attribute key, int count, Supplier<List<?>> numbers) {
        return switch (entity.keyGenerator()) {
            case UUID -> Stream.generate(UUID::randomUUID).limit(count).toList();
            case OBJECT_ID -> objectIds(count);
            case RANDOM -> randomKeys(count, key.width().orElseThrow());
            default -> numbers.get();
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
}
