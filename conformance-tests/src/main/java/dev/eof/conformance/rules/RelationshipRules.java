package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;

/** Paths in qualifiers, and faults. */
final class RelationshipRules {
    private RelationshipRules() {}

    static Topic topic() {
        return new Topic(8, "Relationships")
                .rule("A path through an empty to-one yields null", RelationshipRules::toOne)
                .rule("A comparison through a to-many asks about some member", RelationshipRules::toMany)
                .rule("exists asks several things of one member", RelationshipRules::exists)
                .rule("Two paths can be compared", RelationshipRules::twoPaths)
                .rule("Faults give whole relationships", RelationshipRules::faults);
    }

    /** Ann has the items 1 and 2, and is the boss of Bob, who has item 3. Cy has nothing, and item 4 no owner. */
    static void fill(Fixture fixture) {
        fixture.save(
                Row.owner(1, "Ann").with("score", 9),
                Row.owner(2, "Bob").with("bossId", 1),
                Row.owner(3, "Cy"),
                Row.item(1).with("ownerId", 1L).with("whole", 1),
                Row.item(2).with("ownerId", 1L).with("whole", 9),
                Row.item(3).with("ownerId", 2L).with("whole", 5),
                Row.item(4).with("whole", 5));
    }

    private static void toOne(Fixture fixture) {
        fill(fixture);
        fixture.items().where("owner.boss.name = 'Ann'").gives(3);
        fixture.items().where("owner.name != 'Ann'").gives(3, 4);
        fixture.items().where("owner.score = nil").gives(3, 4);
        fixture.items().where("owner.name = 'Bob' or whole = 5").gives(3, 4);
    }

    private static void toMany(Fixture fixture) {
        fill(fixture);
        fixture.fetch("Owner").where("items.whole > 0").gives(1, 2);
        fixture.fetch("Owner").where("items.whole != 1").gives(1, 2);
        fixture.fetch("Owner").where("not (items.whole = 1)").gives(2, 3);
        fixture.fetch("Owner").where("items.whole > 2 and items.whole < 3").gives(1);
    }

    private static void exists(Fixture fixture) {
        fill(fixture);
        fixture.fetch("Owner").where("exists(items, whole > 2 and whole < 8)").gives(2);
        fixture.fetch("Owner").where("exists(staff, exists(items))").gives(1);
        fixture.fetch("Owner").where("not exists(items)").gives(3);
    }

    private static void twoPaths(Fixture fixture) {
        fill(fixture);
        fixture.items().where("whole = owner.score").gives(2);
        fixture.fetch("Owner").where("items.whole < boss.score").gives(2);
    }

    private static void faults(Fixture fixture) {
        fill(fixture);
        assertThat(fixture.stored("Item", "owner.name"))
                .as("the items' owners")
                .containsExactly("Ann", "Ann", "Bob", null);
        assertThat(fixture.stored("Owner", "items.@count"))
                .as("how many items each owner has")
                .hasToString("[2, 1, 0]");
    }
}
