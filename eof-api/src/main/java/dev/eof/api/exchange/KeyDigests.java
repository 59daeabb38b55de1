package dev.eof.api.exchange;

import dev.eof.api.QueryException;
import dev.eof.api.StoreException;
import dev.eof.api.internal.TemporaryFiles;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/**
 * Tells whether a key of an entity is among any number of others. It keeps 128 bits of a digest of each in a hash table,
 * which lies in a temporary file once it is large.
 */
public final class KeyDigests {
    private static final int MOST_SLOTS_IN_HEAP = 1 << 16;

    /** A buffer cannot map more. */
    private static final int MOST_SLOTS = 1 << 26;

    private final MessageDigest sha256;

    /** Two numbers for each slot, of which the first is zero in an empty one. */
    private LongBuffer slots = LongBuffer.allocate(2 * 64);

    private int size;

    public KeyDigests() {
        try {
            this.sha256 = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java platform has SHA-256.", e);
        }
    }

    /** False if the key was there already. */
    public boolean add(Entity entity, Tuple key) {
        ByteBuffer digest = digestOf(entity, key);
        boolean isNew = put(slots, digest.getLong() | 1, digest.getLong());
        if (isNew && ++size > slots.capacity() / 4) {
            grow(entity);
        }
        return isNew;
    }

    public boolean isEmpty() {
        return size == 0;
    }

    public boolean has(Entity entity, Tuple key) {
        if (size == 0) {
            return false;
        }
        ByteBuffer digest = digestOf(entity, key);
        return slots.get(placeOf(slots, digest.getLong() | 1, digest.getLong())) != 0;
    }

    private ByteBuffer digestOf(Entity entity, Tuple key) {
        StringBuilder text = new StringBuilder().append(entity.index());
        for (Object value : key.toList()) {
            String part = value == null ? "" : ValueType.format(value);
            text.append(',').append(part.length()).append(':').append(part);
        }
        return ByteBuffer.wrap(sha256.digest(text.toString().getBytes(StandardCharsets.UTF_8)));
    }

    private static int placeOf(LongBuffer table, long first, long second) {
        int mask = table.capacity() - 2;
        int at = (int) second & mask;
        while (table.get(at) != 0 && (table.get(at) != first || table.get(at + 1) != second)) {
            at = (at + 2) & mask;
        }
        return at;
    }

    private static boolean put(LongBuffer table, long first, long second) {
        int at = placeOf(table, first, second);
        boolean isNew = table.get(at) == 0;
        table.put(at, first).put(at + 1, second);
        return isNew;
    }

    private void grow(Entity entity) {
        int count = slots.capacity();
        if (count > MOST_SLOTS) {
            throw new QueryException("EOF cannot keep track of more than " + MOST_SLOTS / 2
                    + " rows at once, and has reached that at " + entity + ". Change fewer rows at once.");
        }
        LongBuffer larger = count <= MOST_SLOTS_IN_HEAP ? LongBuffer.allocate(2 * count) : mapped(2 * count);
        for (int at = 0; at < slots.capacity(); at += 2) {
            if (slots.get(at) != 0) {
                put(larger, slots.get(at), slots.get(at + 1));
            }
        }
        slots = larger;
    }

    private static LongBuffer mapped(int numbers) {
        try (FileChannel file = TemporaryFiles.open()) {
            return file.map(FileChannel.MapMode.READ_WRITE, 0, (long) numbers * Long.BYTES)
                    .asLongBuffer();
        } catch (IOException e) {
            throw new StoreException(TemporaryFiles.NO_ROOM, e);
        }
    }
}
