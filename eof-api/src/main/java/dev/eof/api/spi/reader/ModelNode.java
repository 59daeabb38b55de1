package dev.eof.api.spi.reader;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** An immutable part of a model in the shape of its JSON form, which remembers where it was read. */
public sealed interface ModelNode {
    /** File and line, as in {@code catalog.json:12}. */
    String location();

    /** A JSON object. Entries keep their order. */
    record Mapping(Map<String, ModelNode> entries, String location) implements ModelNode {
        public Mapping {
            entries = Collections.unmodifiableMap(new LinkedHashMap<>(entries));
        }

        /** Shows no values, which may be secret. */
        @Override
        public String toString() {
            return entries.keySet() + " at " + location;
        }
    }

    /** A JSON array. */
    record Sequence(List<ModelNode> items, String location) implements ModelNode {
        public Sequence {
            items = List.copyOf(items);
        }
    }

    /** A {@code String}, {@code BigDecimal} or {@code Boolean}. */
    record Scalar(Object value, String location) implements ModelNode {
        /** Shows no value, which may be secret. */
        @Override
        public String toString() {
            return "a value at " + location;
        }
    }
}
