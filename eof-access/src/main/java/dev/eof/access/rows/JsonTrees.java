package dev.eof.access.rows;

import dev.eof.access.json.JsonValues;
import dev.eof.api.value.ValueType;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Reads the JSON text of a column, without rounding its numbers. Only models with such columns load this class. */
public final class JsonTrees {
    public static final JsonMapper MAPPER = JsonMapper.builder(JsonValues.newFactory())
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();

    private JsonTrees() {}

    /** @throws IllegalArgumentException if the node is no value of the type */
    public static Object scalar(ValueType type, JsonNode node) {
        return type.parse(
                node.isNumber() ? ValueType.format(ValueType.DECIMAL.convert(node.decimalValue())) : node.asString());
    }
}
