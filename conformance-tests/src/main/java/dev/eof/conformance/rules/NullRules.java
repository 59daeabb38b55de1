package dev.eof.conformance.rules;

import dev.eof.api.model.Attribute;
import dev.eof.conformance.bench.Bench;
import dev.eof.conformance.bench.Row;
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

    private static void everyType(Bench bench) {
        bench.save(Row.item(1));
        for (Attribute column : bench.table("Item").columns()) {
            if (!column.isRequired() && column.type().isScalar()) {
                RoundTrips.holds(bench, column.name(), new Object[] {null});
                bench.items().where("%K = nil", column.name()).gives(1);
            }
        }
    }

    private static void notEmpty(Bench bench) {
        for (Map.Entry<String, ?> blank : List.of(
                Map.entry("text", ""),
                Map.entry("text", "null"),
                Map.entry("whole", 0),
                Map.entry("flag", false),
                Map.entry("content", new byte[0]))) {
            RoundTrips.kept(bench, blank.getKey(), blank.getValue(), null);
            bench.items().where("%K = %@", blank.getKey(), blank.getValue()).gives(1);
            bench.items().where("%K = nil", blank.getKey()).gives(2);
        }
    }

    private static void comparisons(Bench bench) {
        bench.items("whole", 5, 7, null);
        bench.items().where("whole != 5").gives(2, 3);
        bench.items().where("whole != nil").gives(1, 2);
        bench.items().where("whole <= 5").gives(1);
        bench.items().where("whole between %@", List.of(0, 9)).gives(1, 2);
        bench.items().where("whole in %@", Arrays.asList(5, 6, null)).gives(1);
        bench.items().where("whole in %@", List.of()).gives();
        bench.items().where("text like '*'").gives();
    }

    private static void negation(Bench bench) {
        bench.items("whole", 5, 7, null);
        bench.items().where("not (whole > 5)").gives(1, 3);
        bench.items().where("not (whole in %@)", Arrays.asList(5, 6, null)).gives(2, 3);
        bench.items().where("not (whole < 6 or whole > 6)").gives(3);
        bench.items().where("not (whole > 5 and not (text like '*'))").gives(1, 3);
    }

    private static void twoColumns(Bench bench) {
        bench.save(
                Row.item(1),
                Row.item(2).with("whole", 1),
                Row.item(3).with("whole", 1).with("big", 1L));
        bench.items().where("whole = big").gives(1, 3);
        bench.items().where("whole != big").gives(2);
        bench.items().where("big <= whole").gives(3);
    }

    private static void updates(Bench bench) {
        bench.items("text", "a", null);
        bench.edit("Item", 1, "text", null);
        bench.edit("Item", 2, "text", "");
        RoundTrips.holds(bench, "text", null, "");
    }
}
