package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Schema;
import dev.eof.api.ConstraintException;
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
                .rule("The script names every table", SchemaRules::script)
                .rule(
                        "A default that the store lacks is null, or refused if a value is required",
                        SchemaRules::missingDefaults);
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

    private static void missingDefaults(Fixture fixture) {
        try (Fixture other = fixture.another("""
                {"name": "extra", "entities": [{"name": "Item", "externalName": "Defaulted", "primaryKey": ["id"],
                  "attributes": [{"name": "id", "type": "int"}, {"name": "note", "type": "string", "storeDefault": true},
                    {"name": "text", "type": "string", "required": true, "storeDefault": true}]}]}""")) {
            Schema.createAll(other.coordinator());
            assertThatThrownBy(() -> other.save(Row.of("Item").with("id", 1)))
                    .isInstanceOfSatisfying(
                            ConstraintException.class,
                            e -> assertThat(e.kind()).isEqualTo(ConstraintException.Kind.NOT_NULL));
            other.save(Row.of("Item").with("id", 2).with("text", "given"));
            other.items().where("note = nil").gives(2);
        }
    }
}
