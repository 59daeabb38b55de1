package dev.eof.control.save;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.value.UnmappedValue;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Spells the version of a row. The text is three digests in URL-safe Base64: of the entity and key, of the values, and
 * of those two texts, which tells a damaged version from an old one. Values that are equal have one digest, however a
 * store spells them. Clients keep these texts across releases, so the spelling must not change.
 */
final class VersionText {
    private static final int ROW_LENGTH = 8;
    private static final int STATE_LENGTH = 20;
    private static final int CHECK_LENGTH = 4;

    private final MessageDigest digest = sha256();

    private VersionText() {}

    static String of(Entity entity, @Nullable Object[] row) {
        List<Attribute> covered = entity.versionAttribute().map(List::of).orElse(entity.attributesToFetch());
        VersionText state = new VersionText();
        state.addFields(fieldsOf(covered, row));
        String text = rowPart(entity, row) + state.finish(STATE_LENGTH);
        return text + checkOf(text);
    }

    static boolean isIntact(String text) {
        int end = ROW_LENGTH + STATE_LENGTH;
        return text.length() == end + CHECK_LENGTH && text.endsWith(checkOf(text.substring(0, end)));
    }

    /** Whether an intact text is a version of the row whose key is in these values. */
    static boolean concerns(String text, Entity entity, @Nullable Object[] key) {
        return text.startsWith(rowPart(entity, key));
    }

    private static String rowPart(Entity entity, @Nullable Object[] key) {
        VersionText part = new VersionText();
        part.add('e', entity.name());
        part.addFields(fieldsOf(entity.primaryKey(), key));
        return part.finish(ROW_LENGTH);
    }

    private static String checkOf(String text) {
        VersionText check = new VersionText();
        check.add('c', text);
        return check.finish(CHECK_LENGTH);
    }

    private static SortedMap<String, Object> fieldsOf(List<Attribute> attributes, @Nullable Object[] row) {
        SortedMap<String, Object> fields = new TreeMap<>();
        for (Attribute attribute : attributes) {
            putUnlessMissing(fields, attribute.name(), plain(attribute, row[attribute.index()]));
        }
        return fields;
    }

    /** A null field is the same as a missing one, so a version also outlasts the addition of an attribute. */
    private static void putUnlessMissing(Map<String, Object> fields, String name, @Nullable Object value) {
        if (value != null) {
            fields.put(name, value);
        }
    }

    /** Settles what only the model can: that an empty list is a missing one, and that a number is a double. */
    private static @Nullable Object plain(Attribute attribute, @Nullable Object value) {
        if (attribute.type() == ValueType.DOUBLE && value instanceof Number number) {
            // The decimal digits of a double differ between JDKs. Adding zero makes -0.0 into 0.0.
            return Double.doubleToLongBits(number.doubleValue() + 0.0);
        }
        if (attribute.type() == ValueType.LIST && value instanceof List<?> items) {
            return items.isEmpty()
                    ? null
                    : items.stream()
                            .map(item -> plain(attribute.element(), item))
                            .toList();
        }
        if (attribute.type() == ValueType.EMBEDDED && value instanceof Map<?, ?> map) {
            SortedMap<String, Object> fields = sorted(map);
            for (Attribute field : attribute.fields()) {
                putUnlessMissing(fields, field.name(), plain(field, fields.remove(field.name())));
            }
            return fields;
        }
        return value;
    }

    private static SortedMap<String, Object> sorted(Map<?, ?> map) {
        SortedMap<String, Object> fields = new TreeMap<>();
        map.forEach((name, value) -> putUnlessMissing(fields, String.valueOf(name), value));
        return fields;
    }

    private void addFields(SortedMap<String, Object> fields) {
        begin('{', fields.size());
        fields.forEach((name, value) -> {
            add('k', name);
            addValue(value);
        });
    }

    private void addValue(@Nullable Object value) {
        if (value == null) {
            begin('0', 0);
        } else if (value instanceof Map<?, ?> map) {
            addFields(sorted(map));
        } else if (value instanceof List<?> items) {
            begin('[', items.size());
            items.forEach(this::addValue);
        } else if (value instanceof Number number) {
            add(
                    'n',
                    number instanceof BigDecimal || Double.isFinite(number.doubleValue())
                            ? new BigDecimal(number.toString())
                                    .stripTrailingZeros()
                                    .toString()
                            : number.toString());
        } else if (value instanceof Boolean truth) {
            add('b', truth.toString());
        } else if (value instanceof UnmappedValue unmapped) {
            add('u', unmapped.json());
        } else {
            // Within a value of no fixed shape, JSON gives an instant, a UUID or bytes back as this very text.
            add('t', ValueType.format(value));
        }
    }

    private void add(char kind, String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        begin(kind, bytes.length);
        digest.update(bytes);
    }

    /** The size keeps the end of one value from being taken for the start of the next. */
    private void begin(char kind, int size) {
        digest.update(ByteBuffer.allocate(Character.BYTES + Integer.BYTES)
                .putChar(kind)
                .putInt(size)
                .array());
    }

    private String finish(int length) {
        return Base64.getUrlEncoder().encodeToString(Arrays.copyOf(digest.digest(), length / 4 * 3));
    }

    private static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java platform must have SHA-256.", e);
        }
    }
}
