package dev.eof.conformance.rules;

import dev.eof.conformance.bench.Bench;
import dev.eof.conformance.bench.Row;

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

    private static void nulls(Bench bench) {
        bench.items("whole", 1, null, -1);
        bench.items().orderBy("whole").gives(2, 3, 1);
        bench.items().orderBy("-whole").gives(1, 3, 2);
    }

    private static void codePoints(Bench bench) {
        bench.items("text", "😀", "～", "é", "a ", "a", "_", "Z");
        bench.items().orderBy("text").gives(7, 6, 5, 4, 3, 2, 1);
    }

    private static void ignoringCase(Bench bench) {
        bench.items("text", "b", "A", "Éb", "éa", "C", null);
        bench.items().orderBy("text:i").gives(6, 2, 1, 5, 4, 3);
    }

    private static void levels(Bench bench) {
        bench.save(
                Row.item(1).with("flag", true).with("whole", 1),
                Row.item(2).with("flag", false).with("whole", 1),
                Row.item(3).with("flag", true).with("whole", 2));
        bench.items().orderBy("flag", "-whole").gives(2, 3, 1);
    }

    private static void emptyToOne(Bench bench) {
        RelationshipRules.fill(bench);
        bench.items().orderBy("owner.name", "id").gives(4, 1, 2, 3);
        bench.items().orderBy("-owner.boss.name", "-id").gives(3, 4, 2, 1);
        bench.items().orderBy("owner.name").page(0, 2).gives(4, 1);
    }
}
