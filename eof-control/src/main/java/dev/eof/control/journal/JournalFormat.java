package dev.eof.control.journal;

import static java.util.Objects.requireNonNull;

import dev.eof.api.QueryException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.UnmappedValue;
import dev.eof.api.value.ValueType;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Format 1 of a journal entry: a Java properties file in ASCII. {@code batches} counts the batches; batch {@code b} has
 * {@code b.kind}, {@code b.entity} and {@code b.size}; and its change {@code c} has {@code b.c.base.NAME} and {@code
 * b.c.values.NAME} for each attribute that is not null. A list's key holds its size, with the elements under {@code
 * .0} and so on. An embedded object's key holds the number of its unmapped fields, which are under {@code .@0} (name)
 * and {@code .@0.json}, beside its fields under their names. The key of a value of the type {@code any} holds its
 * kind, a colon, and its text or size, with a list's or map's values under {@code .0} and a map's names under {@code .@0}.
 * Comments at the start are {@link FollowerTransactions}.
 */
final class JournalFormat {
    static final int VERSION = 1;

    private final Properties properties = new Properties();

    private JournalFormat() {}

    static String write(List<List<ObjectChange>> batches) {
        JournalFormat format = new JournalFormat();
        format.put("batches", batches.size());
        for (int b = 0; b < batches.size(); b++) {
            List<ObjectChange> batch = batches.get(b);
            format.put(b + ".kind", batch.get(0).kind());
            format.put(b + ".entity", batch.get(0).entity());
            format.put(b + ".size", batch.size());
            for (int c = 0; c < batch.size(); c++) {
                ObjectChange change = batch.get(c);
                if (change.isInterim()) {
                    format.put(b + "." + c + ".interim", true);
                }
                for (Attribute attribute : change.entity().attributes()) {
                    Object base = change.kind() == ObjectChange.Kind.INSERT ? null : change.base()[attribute.index()];
                    Object value =
                            change.kind() == ObjectChange.Kind.DELETE ? null : change.values()[attribute.index()];
                    format.put(b + "." + c + ".base." + attribute.name(), attribute, base);
                    format.put(b + "." + c + ".values." + attribute.name(), attribute, value);
                }
            }
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            format.properties.store(bytes, null);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toString(StandardCharsets.US_ASCII);
    }

    private void put(String key, Attribute attribute, @Nullable Object value) {
        if (attribute.type() == ValueType.ANY) {
            putAny(key, value);
        } else if (value instanceof List<?> items) {
            put(key, items.size());
            IntStream.range(0, items.size()).forEach(i -> put(key + "." + i, attribute.element(), items.get(i)));
        } else if (value instanceof Map<?, ?> fields) {
            Map<?, ?> unmapped = new LinkedHashMap<>(fields);
            attribute.fields().forEach(field -> put(key + "." + field.name(), field, unmapped.remove(field.name())));
            int count = 0;
            for (Map.Entry<?, ?> field : unmapped.entrySet()) {
                put(key + ".@" + count, field.getKey());
                put(key + ".@" + count++ + ".json", ((UnmappedValue) field.getValue()).json());
            }
            put(key, count);
        } else if (value != null) {
            put(key, value);
        }
    }

    private void putAny(String key, @Nullable Object value) {
        if (value instanceof List<?> items) {
            put(key, ValueType.LIST.name() + ":" + items.size());
            IntStream.range(0, items.size()).forEach(i -> putAny(key + "." + i, items.get(i)));
        } else if (value instanceof Map<?, ?> fields) {
            put(key, ValueType.EMBEDDED.name() + ":" + fields.size());
            int count = 0;
            for (Map.Entry<?, ?> field : fields.entrySet()) {
                put(key + ".@" + count, field.getKey());
                putAny(key + "." + count++, field.getValue());
            }
        } else if (value instanceof UnmappedValue other) {
            put(key, ValueType.ANY.name() + ":" + other.json());
        } else if (value != null) {
            put(key, requireNonNull(ValueType.of(value)).name() + ":" + ValueType.format(value));
        }
    }

    private void put(String key, Object scalar) {
        properties.setProperty(key, ValueType.format(scalar));
    }

    /** Throws {@link IllegalArgumentException} or {@link QueryException} unless the models account for all of the text. */
    static List<List<ObjectChange>> read(String text, ModelGroup models) {
        JournalFormat format = new JournalFormat();
        try {
            format.properties.load(new StringReader(text));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        List<List<ObjectChange>> batches = new ArrayList<>();
        for (int b = 0, count = Integer.parseInt(format.take("batches")); b < count; b++) {
            ObjectChange.Kind kind = ObjectChange.Kind.valueOf(format.take(b + ".kind"));
            Entity entity = models.entity(format.take(b + ".entity"));
            List<ObjectChange> batch = new ArrayList<>();
            for (int c = 0, size = Integer.parseInt(format.take(b + ".size")); c < size; c++) {
                @Nullable Object[] base = format.row(b + "." + c + ".base.", entity);
                @Nullable Object[] values = format.row(b + "." + c + ".values.", entity);
                batch.add(new ObjectChange(
                        kind,
                        entity,
                        kind == ObjectChange.Kind.INSERT ? values : base,
                        kind == ObjectChange.Kind.DELETE ? base : values,
                        List.of(),
                        format.properties.remove(b + "." + c + ".interim") != null));
            }
            batches.add(batch);
        }
        if (!format.properties.isEmpty()) {
            throw new IllegalArgumentException(
                    "the model has no attribute for " + format.properties.keys().nextElement());
        }
        return batches;
    }

    private @Nullable Object[] row(String prefix, Entity entity) {
        return entity.attributes().stream()
                .map(attribute -> value(prefix + attribute.name(), attribute))
                .toArray();
    }

    private @Nullable Object value(String key, Attribute attribute) {
        if (!properties.containsKey(key)) {
            return null;
        }
        if (attribute.type() == ValueType.ANY) {
            return attribute.toStored(any(key));
        }
        String text = take(key);
        if (attribute.type() == ValueType.LIST) {
            return IntStream.range(0, Integer.parseInt(text))
                    .mapToObj(i -> value(key + "." + i, attribute.element()))
                    .toList();
        }
        if (attribute.type() != ValueType.EMBEDDED) {
            return attribute.type().parse(text);
        }
        Map<String, Object> fields = new LinkedHashMap<>();
        attribute
                .fields()
                .forEach(field -> Optional.ofNullable(value(key + "." + field.name(), field))
                        .ifPresent(value -> fields.put(field.name(), value)));
        IntStream.range(0, Integer.parseInt(text))
                .forEach(i -> fields.put(take(key + ".@" + i), new UnmappedValue(take(key + ".@" + i + ".json"))));
        return Collections.unmodifiableMap(fields);
    }

    private @Nullable Object any(String key) {
        if (!properties.containsKey(key)) {
            return null;
        }
        String tagged = take(key);
        int colon = tagged.indexOf(':');
        ValueType kind = ValueType.valueOf(tagged.substring(0, Math.max(0, colon)));
        String text = tagged.substring(colon + 1);
        return switch (kind) {
            case ANY -> new UnmappedValue(text);
            case LIST ->
                IntStream.range(0, Integer.parseInt(text))
                        .mapToObj(i -> any(key + "." + i))
                        .toList();
            case EMBEDDED -> {
                Map<String, @Nullable Object> fields = new LinkedHashMap<>();
                IntStream.range(0, Integer.parseInt(text))
                        .forEach(i -> fields.put(take(key + ".@" + i), any(key + "." + i)));
                yield fields;
            }
            default -> kind.parse(text);
        };
    }

    private String take(String key) {
        Object value = properties.remove(key);
        if (value == null) {
            throw new IllegalArgumentException(key + " is missing");
        }
        return (String) value;
    }
}
