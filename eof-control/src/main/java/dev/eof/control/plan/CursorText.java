package dev.eof.control.plan;

import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Order;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads the cursors of one sort of one entity, as URL-safe Base64. The bytes are a digest of the sort, flags,
 * the tied levels, the row's entity, sort values and key, and a digest of all that. Anyone can compute the digests, so
 * what they cover is still read with care.
 */
final class CursorText {
    /** It is part of the sort's digest, so that a later format refuses these cursors. */
    private static final int FORMAT = 1;

    private static final int DIGEST_BYTES = 8;
    private static final int BACKWARD = 1;
    private static final int INCLUSIVE = 2;
    private static final int BY_CODE_POINT = 4;

    private final Entity entity;
    private final List<SortOrdering> orderings;
    private final List<ValueType> valueTypes;
    private final List<ValueType> keyTypes;
    private final byte[] sortDigest;

    CursorText(Entity entity, List<SortOrdering> orderings, List<Order> levels) {
        this.entity = entity;
        this.orderings = orderings;
        this.valueTypes = levels.stream().map(level -> level.attribute().type()).toList();
        this.keyTypes = entity.primaryKey().stream().map(Attribute::type).toList();
        this.sortDigest = digest(List.of(FORMAT, entity.name(), orderings, valueTypes, keyTypes)
                .toString()
                .getBytes(StandardCharsets.UTF_8));
    }

    String write(PageCursor cursor) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.writeBytes(sortDigest);
        writeNumber(
                out,
                (cursor.backward() ? BACKWARD : 0)
                        | (cursor.inclusive() ? INCLUSIVE : 0)
                        | (cursor.byCodePoint() ? BY_CODE_POINT : 0));
        writeNumber(out, Math.min(cursor.tiedLevels(), valueTypes.size() + keyTypes.size()));
        writeValue(out, cursor.entity() == entity ? null : cursor.entity().name());
        cursor.values().toList().forEach(value -> writeValue(out, value));
        cursor.key().toList().forEach(value -> writeValue(out, value));
        out.writeBytes(digest(out.toByteArray()));
        return encode(out.toByteArray());
    }

    /** Throws {@link QueryException} unless {@link #write} made the text for the same sort. */
    PageCursor read(String text) {
        try {
            ByteBuffer in = ByteBuffer.wrap(checkedBody(text));
            byte[] madeFor = new byte[DIGEST_BYTES];
            in.get(madeFor);
            if (!Arrays.equals(madeFor, sortDigest)) {
                throw refusal("was made for another entity or sort");
            }
            int flags = readNumber(in);
            int tiedLevels = readNumber(in);
            Entity kind = kindNamed(readText(in));
            Tuple values = readValues(in, valueTypes);
            Tuple key = readValues(in, keyTypes);
            require(!in.hasRemaining() && !key.hasNull());
            return new PageCursor(
                    kind,
                    values,
                    key,
                    (flags & BACKWARD) != 0,
                    (flags & INCLUSIVE) != 0,
                    (flags & BY_CODE_POINT) != 0,
                    tiedLevels);
        } catch (IllegalArgumentException | BufferUnderflowException | DateTimeException e) {
            throw refusal("is damaged");
        }
    }

    private static byte[] checkedBody(String text) {
        byte[] bytes = Base64.getUrlDecoder().decode(text);
        // The decoder ignores padding, and the spare bits of the last character.
        require(bytes.length > DIGEST_BYTES && encode(bytes).equals(text));
        byte[] body = Arrays.copyOf(bytes, bytes.length - DIGEST_BYTES);
        require(Arrays.equals(digest(body), Arrays.copyOfRange(bytes, body.length, bytes.length)));
        return body;
    }

    private Entity kindNamed(@Nullable String name) {
        return name == null
                ? entity
                : entity.concreteEntities().stream()
                        .filter(kind -> kind.name().equals(name))
                        .findFirst()
                        .orElseThrow(() -> refusal("was made for another entity or sort"));
    }

    private QueryException refusal(String reason) {
        return new QueryException("The cursor for a page of " + entity
                + (orderings.isEmpty() ? "" : " ordered by " + orderings) + " " + reason
                + ". Pass one that a page of this sort gave, or null for the first page.");
    }

    /** Text goes by UTF-16 unit, since no charset keeps half of a surrogate pair. A length of zero stands for null. */
    private static void writeValue(ByteArrayOutputStream out, @Nullable Object value) {
        String text = value == null ? "" : ValueType.format(value);
        writeNumber(out, value == null ? 0 : text.length() + 1);
        text.chars().forEach(unit -> writeNumber(out, unit));
    }

    private static Tuple readValues(ByteBuffer in, List<ValueType> types) {
        @Nullable Object[] values = new Object[types.size()];
        for (int i = 0; i < values.length; i++) {
            String text = readText(in);
            if (text != null) {
                // The last instant, which stands for infinity in some stores, is beyond what the type parses.
                values[i] = types.get(i) == ValueType.INSTANT
                        ? Instant.parse(text)
                        : types.get(i).parse(text);
            }
        }
        return Tuple.of(values);
    }

    private static @Nullable String readText(ByteBuffer in) {
        int length = readNumber(in) - 1;
        StringBuilder text = new StringBuilder();
        while (text.length() < length) {
            text.append((char) readNumber(in));
        }
        return length < 0 ? null : text.toString();
    }

    /** Each byte holds seven bits, the lowest first, and says in its eighth whether more follow. */
    private static void writeNumber(ByteArrayOutputStream out, int number) {
        int rest = number;
        for (; rest > 0x7F; rest >>= 7) {
            out.write((rest & 0x7F) | 0x80);
        }
        out.write(rest);
    }

    private static int readNumber(ByteBuffer in) {
        long number = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = in.get();
            number |= (next & 0x7FL) << shift;
            require(shift < Integer.SIZE && number <= Integer.MAX_VALUE);
            if (next >= 0) {
                return (int) number;
            }
        }
    }

    private static void require(boolean sound) {
        if (!sound) {
            throw new IllegalArgumentException();
        }
    }

    private static String encode(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }

    private static byte[] digest(byte[] bytes) {
        try {
            return Arrays.copyOf(MessageDigest.getInstance("SHA-256").digest(bytes), DIGEST_BYTES);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java platform must have SHA-256", e);
        }
    }
}
