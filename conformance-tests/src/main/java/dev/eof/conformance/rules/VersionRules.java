package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.model.Attribute;
import dev.eof.conformance.differential.HardValues;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import dev.eof.control.EditingContext;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The versions that let an edit span two requests. */
final class VersionRules {
    private static final int ITEMS = 12;

    private VersionRules() {}

    static Topic topic() {
        return new Topic(16, "Versions")
                .rule("A saved object has the version of its row, whatever its types", VersionRules::roundTrip)
                .rule("An expected version covers the values that do not lock", VersionRules::expectation);
    }

    private static void roundTrip(Fixture fixture) {
        Map<Object, String> saved = new HashMap<>();
        try (EditingContext context = fixture.context()) {
            for (int id = 0; id <= ITEMS; id++) {
                EnterpriseObject item = (id == 0 ? Row.item(id) : hardItem(fixture, id)).insertInto(context);
                context.saveChanges();
                saved.put(id, context.versionOf(item));
            }
        }
        try (EditingContext context = fixture.context()) {
            List<EnterpriseObject> items =
                    context.fetch(FetchSpecification.of("Item").refreshing());
            assertThat(items.size()).as("the number of items").isEqualTo(saved.size());
            for (EnterpriseObject item : items) {
                assertThat(context.versionOf(item))
                        .as("the version of %s, which came back as %s", item, context.committedValues(item))
                        .isEqualTo(saved.get(item.valueForKey("id")));
            }
        }
    }

    private static Row hardItem(Fixture fixture, int id) {
        Row row = Row.item(id)
                .with(
                        "anyDecimal",
                        new BigDecimal(List.of("1.50", "1E+3", "0.000").get(id % 3)))
                .with("anyInstant", Instant.ofEpochSecond(id));
        for (Attribute attribute : fixture.table("Item").entity().attributes()) {
            String key = attribute.name();
            if (!row.values().containsKey(key)
                    && !Set.of("ownerId", "labelCode").contains(key)) {
                List<?> values = HardValues.of(attribute);
                row.with(key, values.get(id % values.size()));
            }
        }
        return row;
    }

    private static void expectation(Fixture fixture) {
        fixture.save(Row.item(1).with("ratio", 0.5));
        try (EditingContext context = fixture.context()) {
            EnterpriseObject item = context.find("Item", 1).orElseThrow();
            context.expectVersion(item, context.versionOf(item));
            item.takeValueForKey(1, "whole");
            context.saveChanges();

            context.expectVersion(item, context.versionOf(item));
            item.takeValueForKey(2, "whole");
            fixture.edit("Item", 1, "ratio", 0.25);
            Failures.expect(ConflictException.class, "Saving a row whose version has passed", context::saveChanges);
        }
        RoundTrips.holds(fixture, "whole", 1);
    }
}
