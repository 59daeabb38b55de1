package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.conformance.bench.Bench;
import dev.eof.conformance.bench.Row;
import java.util.UUID;

/** Tables and their names. */
final class SchemaRules {
    private SchemaRules() {}

    static Topic topic() {
        return new Topic(13, "Schema")
                .rule("Names may be keywords, and hold quotes and spaces", SchemaRules::names)
                .rule("A new table is empty, and creating it again keeps its rows", SchemaRules::createdTwice)
                .rule("The script names every table", SchemaRules::script);
    }

    private static void names(Bench bench) {
        UUID id = new UUID(1, 2);
        bench.save(Row.of("Order").with("id", id).with("group", "a").with("remark", "b"));
        bench.edit("Order", id, "remark", "c");
        bench.fetch("Order")
                .where("group = 'a' and remark = 'c'")
                .orderBy("remark")
                .gives(id);
    }

    private static void createdTwice(Bench bench) {
        try (Bench other = bench.another("""
                {"name": "extra", "entities": [{"name": "Item", "externalName": "Extra", "primaryKey": ["id"],
                    "attributes": [{"name": "id", "type": "int"}, {"name": "text", "type": "string"}]}]}""")) {
            Schema.createAll(other.coordinator());
            other.items().gives();
            other.items("text", "kept");
            Schema.createAll(other.coordinator());
            RoundTrips.holds(other, "text", "kept");
        }
    }

    private static void script(Bench bench) {
        assertThat(String.join("\n", Schema.of(bench.coordinator(), "items").script()))
                .as("the script of the schema")
                .containsIgnoringCase("Item")
                .containsIgnoringCase("Part");
    }
}
