package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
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

    private static void names(Fixture fixture) {
        UUID id = new UUID(1, 2);
        fixture.save(Row.of("Order").with("id", id).with("group", "a").with("remark", "b"));
        fixture.edit("Order", id, "remark", "c");
        fixture.fetch("Order")
                .where("group = 'a' and remark = 'c'")
                .orderBy("remark")
                .gives(id);
    }

    private static void createdTwice(Fixture fixture) {
        try (Fixture other = fixture.another("""
                {"name": "extra", "entities": [{"name": "Item", "externalName": "Extra", "primaryKey": ["id"],
                    "attributes": [{"name": "id", "type": "int"}, {"name": "text", "type": "string"}]}]}""")) {
            Schema.createAll(other.coordinator());
            other.items().gives();
            other.items("text", "kept");
            Schema.createAll(other.coordinator());
            RoundTrips.holds(other, "text", "kept");
        }
    }

    private static void script(Fixture fixture) {
        assertThat(String.join("\n", Schema.of(fixture.coordinator(), "items").script()))
                .as("the script of the schema")
                .containsIgnoringCase("Item")
                .containsIgnoringCase("Part");
    }
}
