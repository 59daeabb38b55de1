package dev.eof.conformance.rules;

import dev.eof.access.adaptor.Capability;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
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

    private static void pages(Fixture fixture) {
        fixture.items("whole", 50, 40, 30, 20, 10);
        fixture.items().orderBy("whole").page(1, 2).gives(4, 3);
        fixture.items().orderBy("whole").page(3, Integer.MAX_VALUE).gives(2, 1);
        fixture.items().orderBy("whole").page(4, 9).gives(1);
        fixture.items().page(5, 1).gives();
        fixture.items().page(0, 0).gives();
        fixture.skipWithout(Capability.PAGING, "EOF cuts the pages, and they were right");
    }

    private static void ties(Fixture fixture) {
        for (int id : new int[] {3, 10, 1, 2}) {
            fixture.save(Row.item(id).with("whole", 7));
        }
        fixture.items().orderBy("-whole").page(0, 2).gives(1, 2);
        fixture.items().orderBy("-whole").page(2, 2).gives(3, 10);
        fixture.items().page(1, 2).gives(2, 3);
    }

    private static void toMany(Fixture fixture) {
        RelationshipRules.fill(fixture);
        fixture.fetch("Owner").where("items.whole > 0").page(0, 2).gives(1, 2);
        fixture.fetch("Owner").where("items.whole > 0").page(1, 2).gives(2);
    }

    private static void afterFilter(Fixture fixture) {
        fixture.items("tags", List.of("x"), List.of("y"), List.of("x"), List.of("y"), List.of("y"));
        fixture.items().where("tags = 'y' and id > 0").page(1, 2).gives(4, 5);
    }
}
