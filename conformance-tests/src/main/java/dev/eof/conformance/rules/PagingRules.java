package dev.eof.conformance.rules;

import dev.eof.access.adaptor.Capability;
import dev.eof.conformance.bench.Bench;
import dev.eof.conformance.bench.Row;
import java.util.List;

/** Limits and offsets. */
final class PagingRules {
    private PagingRules() {}

    static Topic topic() {
        return new Topic(6, "Paging")
                .rule("An offset skips objects, and a limit ends the page", PagingRules::pages)
                .rule("The key breaks ties", PagingRules::ties)
                .rule("A limit beside a to-many qualifier gives full pages of distinct objects", PagingRules::toMany)
                .rule("A page is cut after the filter", PagingRules::afterFilter);
    }

    private static void pages(Bench bench) {
        bench.items("whole", 50, 40, 30, 20, 10);
        bench.items().orderBy("whole").page(1, 2).gives(4, 3);
        bench.items().orderBy("whole").page(3, Integer.MAX_VALUE).gives(2, 1);
        bench.items().orderBy("whole").page(4, 9).gives(1);
        bench.items().page(5, 1).gives();
        bench.items().page(0, 0).gives();
        bench.skipWithout(Capability.PAGING, "EOF cuts the pages, and they were right");
    }

    private static void ties(Bench bench) {
        for (int id : new int[] {3, 10, 1, 2}) {
            bench.save(Row.item(id).with("whole", 7));
        }
        bench.items().orderBy("-whole").page(0, 2).gives(1, 2);
        bench.items().orderBy("-whole").page(2, 2).gives(3, 10);
        bench.items().page(1, 2).gives(2, 3);
    }

    private static void toMany(Bench bench) {
        RelationshipRules.fill(bench);
        bench.fetch("Owner").where("items.whole > 0").page(0, 2).gives(1, 2);
        bench.fetch("Owner").where("items.whole > 0").page(1, 2).gives(2);
    }

    private static void afterFilter(Bench bench) {
        bench.items("tags", List.of("x"), List.of("y"), List.of("x"), List.of("y"), List.of("y"));
        bench.items().where("tags = 'y' and id > 0").page(1, 2).gives(4, 5);
    }
}
