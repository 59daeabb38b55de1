package dev.eof.conformance.rules;

import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;

/** One order everywhere. */
final class SortingRules {
    private SortingRules() {}

    static Topic topic() {
        return new Topic(5, "Sorting")
                .rule("Nulls come first, and last when descending", SortingRules::nulls)
                .rule("Text sorts by code point", SortingRules::codePoints)
                .rule("A sort can ignore case", SortingRules::ignoringCase)
                .rule("Each ordering breaks the ties of the one before", SortingRules::levels)
                .rule("A sort through an empty to-one loses no row", SortingRules::emptyToOne);
    }

    private static void nulls(Fixture fixture) {
        fixture.items("whole", 1, null, -1);
        fixture.items().orderBy("whole").gives(2, 3, 1);
        fixture.items().orderBy("-whole").gives(1, 3, 2);
    }

    private static void codePoints(Fixture fixture) {
        fixture.items("text", "😀", "～", "é", "a ", "a", "_", "Z");
        fixture.items().orderBy("text").gives(7, 6, 5, 4, 3, 2, 1);
    }

    private static void ignoringCase(Fixture fixture) {
        fixture.items("text", "b", "A", "Éb", "éa", "C", null);
        fixture.items().orderBy("text:i").gives(6, 2, 1, 5, 4, 3);
    }

    private static void levels(Fixture fixture) {
        fixture.save(
                Row.item(1).with("flag", true).with("whole", 1),
                Row.item(2).with("flag", false).with("whole", 1),
                Row.item(3).with("flag", true).with("whole", 2));
        fixture.items().orderBy("flag", "-whole").gives(2, 3, 1);
    }

    private static void emptyToOne(Fixture fixture) {
        RelationshipRules.fill(fixture);
        fixture.items().orderBy("owner.name", "id").gives(4, 1, 2, 3);
        fixture.items().orderBy("-owner.boss.name", "-id").gives(3, 4, 2, 1);
        fixture.items().orderBy("owner.name").page(0, 2).gives(4, 1);
    }
}
