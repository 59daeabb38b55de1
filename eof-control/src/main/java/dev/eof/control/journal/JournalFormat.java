package dev.eof.control.journal;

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
 * and {@code .@0.json}, beside its fields under their names.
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
                for (Attribute attribute : change.entity().attributes()) {
                    Object base = change.kind() == ObjectChange.Kind.INSERT ? null : change.base()[attribute.index()];
                    Object value =
                            change.kind() == ObjectChange.Kind.DELETE ? null : change.values()[attribute.index()];
                    format.put(b + "." + c + ".base." + attribute.name(), base);
                    format.put(b + "." + c + ".values." + attribute.name(), value);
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

    private void put(String key, @Nullable Object value) {
        if (value instanceof List<?> items) {
            put(key, items.size());
            IntStream.range(0, items.size()).forEach(i -> put(key + "." + i, items.get(i)));
        } else if (value instanceof Map<?, ?> fields) {
            int unmapped = 0;
            for (Map.Entry<?, ?> field : fields.entrySet()) {
                if (field.getValue() instanceof UnmappedValue other) {
                    put(key + ".@" + unmapped, field.getKey());
                    put(key + ".@" + unmapped++ + ".json", other.json());
                } else {
                    put(key + "." + field.getKey(), field.getValue());
                }
            }
            put(key, unmapped);
        } else if (value != null) {
            properties.setProperty(key, ValueType.format(value));
        }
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
                        kind == ObjectChange.Kind.DELETE ? base : values));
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

    private String take(String key) {
        Object value = properties.remove(key);
        if (value == null) {
            throw new IllegalArgumentException(key + " is missing");
        }
        return (String) value;
    }
}
