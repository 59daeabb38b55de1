package dev.eof.conformance.rules;

import static dev.eof.conformance.rules.RoundTrips.holds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Write;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.conformance.differential.HardValues;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import dev.eof.control.EditingContext;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Inserts, updates and deletes. */
final class WriteRules {
    private WriteRules() {}

    static Topic topic() {
        return new Topic(9, "Writes")
                .rule("An update changes its own row alone", WriteRules::update)
                .rule("A delete removes its own row alone", WriteRules::delete)
                .rule("An update keeps what the model does not map", WriteRules::unmapped)
                .rule("A write counts the rows that it found, even if nothing changes", WriteRules::counts)
                .rule("Every type can be updated, and compared for a conflict", WriteRules::everyType);
    }

    private static void update(Fixture fixture) {
        fixture.items("text", "a", "a", "a");
        fixture.edit("Item", 2, "text", "b");
        holds(fixture, "text", "a", "b", "a");
    }

    private static void delete(Fixture fixture) {
        fixture.items("text", "a", "a", "a");
        try (EditingContext context = fixture.context()) {
            context.deleteObject(context.find("Item", 2).orElseThrow());
            context.saveChanges();
        }
        fixture.items().gives(1, 3);
    }

    private static void unmapped(Fixture fixture) {
        fixture.save(Row.item(1).with("whole", 1).with("note", "unmapped").with("place", Map.of("city", "Oslo")));
        try (Fixture narrow = fixture.another("""
                {"name": "narrow", "entities": [{"name": "Item", "primaryKey": ["id"], "attributes": [
                    {"name": "id", "type": "int"}, {"name": "whole", "type": "int"}]}]}""")) {
            narrow.edit("Item", 1, "whole", 2);
        }
        holds(fixture, "whole", 2);
        holds(fixture, "note", "unmapped");
        holds(fixture, "place", Map.of("city", "Oslo"));
    }

    private static void counts(Fixture fixture) {
        fixture.items("text", "a", "b");
        Table table = fixture.table("Item");
        List<Write.Row> rows = IntStream.of(1, 2, 3)
                .mapToObj(id -> new Write.Row(new Object[] {"a"}, new Object[] {id}))
                .toList();
        List<Attribute> text = List.of(table.entity().attribute("text"));
        try (AdaptorChannel channel = fixture.adaptor("Item").openChannel()) {
            channel.begin();
            assertThat(channel.write(new Write(Write.Kind.UPDATE, table, text, table.primaryKey(), rows)))
                    .as("the count of an update of one unchanged, one changed and one missing row")
                    .isEqualTo(2);
            channel.commit();
        }
    }

    private static void everyType(Fixture fixture) {
        fixture.save(Row.item(1));
        for (int round = 0; round < 8; round++) {
            Map<String, Object> values = new LinkedHashMap<>();
            for (Attribute column : fixture.table("Item").columns()) {
                List<?> choices = HardValues.of(column);
                if (!column.isRequired()
                        && !column.name().equals("ownerId")
                        && !column.name().equals("labelCode")) {
                    values.put(column.name(), choices.get(round % choices.size()));
                }
            }
            fixture.coordinator().transaction(context -> {
                EnterpriseObject item = context.find("Item", 1).orElseThrow();
                values.forEach((key, value) -> item.takeValueForKey(value, key));
            });
            values.forEach((key, value) -> holds(fixture, key, value));
        }
    }
}
