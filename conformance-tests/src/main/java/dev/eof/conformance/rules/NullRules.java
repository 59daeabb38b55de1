package dev.eof.conformance.rules;

import dev.eof.api.model.Attribute;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Null, and logic with two values. */
final class NullRules {
    private NullRules() {}

    static Topic topic() {
        return new Topic(2, "Null")
                .rule("Null is kept, in every type", NullRules::everyType)
                .rule("Null is neither empty, zero nor false", NullRules::notEmpty)
                .rule("Null differs from every value, and is in no range", NullRules::comparisons)
                .rule("Negation takes in the nulls", NullRules::negation)
                .rule("Two null attributes are equal", NullRules::twoColumns)
                .rule("An update can set and clear a value", NullRules::updates);
    }

    private static void everyType(Fixture fixture) {
        fixture.save(Row.item(1));
        for (Attribute column : fixture.table("Item").columns()) {
            if (!column.isRequired() && column.type().isScalar()) {
                RoundTrips.holds(fixture, column.name(), new Object[] {null});
                fixture.items().where("%K = nil", column.name()).gives(1);
            }
        }
    }

    private static void notEmpty(Fixture fixture) {
        for (Map.Entry<String, ?> blank : List.of(
                Map.entry("text", ""),
                Map.entry("text", "null"),
                Map.entry("whole", 0),
                Map.entry("flag", false),
                Map.entry("content", new byte[0]))) {
            RoundTrips.kept(fixture, blank.getKey(), blank.getValue(), null);
            fixture.items().where("%K = %@", blank.getKey(), blank.getValue()).gives(1);
            fixture.items().where("%K = nil", blank.getKey()).gives(2);
        }
    }

    private static void comparisons(Fixture fixture) {
        fixture.items("whole", 5, 7, null);
        fixture.items().where("whole != 5").gives(2, 3);
        fixture.items().where("whole != nil").gives(1, 2);
        fixture.items().where("whole <= 5").gives(1);
        fixture.items().where("whole between %@", List.of(0, 9)).gives(1, 2);
        fixture.items().where("whole in %@", Arrays.asList(5, 6, null)).gives(1);
        fixture.items().where("whole in %@", List.of()).gives();
        fixture.items().where("text like '*'").gives();
    }

    private static void negation(Fixture fixture) {
        fixture.items("whole", 5, 7, null);
        fixture.items().where("not (whole > 5)").gives(1, 3);
        fixture.items().where("not (whole in %@)", Arrays.asList(5, 6, null)).gives(2, 3);
        fixture.items().where("not (whole < 6 or whole > 6)").gives(3);
        fixture.items().where("not (whole > 5 and not (text like '*'))").gives(1, 3);
    }

    private static void twoColumns(Fixture fixture) {
        fixture.save(
                Row.item(1),
                Row.item(2).with("whole", 1),
                Row.item(3).with("whole", 1).with("big", 1L));
        fixture.items().where("whole = big").gives(1, 3);
        fixture.items().where("whole != big").gives(2);
        fixture.items().where("big <= whole").gives(3);
    }

    private static void updates(Fixture fixture) {
        fixture.items("text", "a", null);
        fixture.edit("Item", 1, "text", null);
        fixture.edit("Item", 2, "text", "");
        RoundTrips.holds(fixture, "text", null, "");
    }
}
