package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.adaptor.Capability;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.conformance.fixture.Expectation;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import dev.eof.control.EditingContext;
import java.util.List;
import java.util.function.UnaryOperator;

/** Primary and unique keys. */
final class KeyRules {
    private static final int MANY = 100_000;

    private KeyRules() {}

    static Topic topic() {
        return new Topic(7, "Keys")
                .rule("New objects get keys that no row has", KeyRules::generated)
                .rule("A compound key finds one row", KeyRules::compound)
                .rule("A text key matches exactly", KeyRules::text)
                .rule("A duplicate primary key is refused", KeyRules::duplicatePrimary)
                .rule("A duplicate unique value is refused, but nulls never collide", KeyRules::duplicateUnique)
                .rule("A qualifier may hold 100,000 keys", KeyRules::many);
    }

    private static void generated(Fixture fixture) {
        fixture.save(Row.of("Owner").with("name", "a"), Row.of("Owner").with("name", "b"));
        try (Fixture other = fixture.another(UnaryOperator.identity());
                EditingContext context = other.context()) {
            EnterpriseObject third = Row.of("Owner").with("name", "c").insertInto(context);
            context.saveChanges();
            fixture.fetch("Owner").where("name = 'c'").gives(Expectation.keyOf(third));
        }
        assertThat(fixture.stored("Owner", "id"))
                .as("the generated keys")
                .hasSize(3)
                .doesNotHaveDuplicates();
    }

    private static void compound(Fixture fixture) {
        fixture.save(
                Row.item(1),
                Row.item(2),
                Row.part(1, "a", 1),
                Row.part(1, "b", 2),
                Row.part(2, "a", 3),
                Row.part(2, "b", 4));
        fixture.fetch("Part")
                .where("(itemId = 1 and code = 'b') or (itemId = 2 and code = 'a')")
                .gives("1/b", "2/a");
        try (EditingContext context = fixture.context()) {
            context.deleteObject(context.find("Part", 1, "b").orElseThrow());
            context.saveChanges();
        }
        fixture.fetch("Part").gives("1/a", "2/a", "2/b");
    }

    private static void text(Fixture fixture) {
        fixture.save(
                Row.label("red", null),
                Row.item(1).with("labelCode", "red"),
                Row.item(2).with("labelCode", "RED"),
                Row.item(3).with("labelCode", "red "));
        fixture.fetch("Label").where("code in %@", List.of("RED", "red ")).gives();
        fixture.items().where("exists(label)").gives(1);
        fixture.fetch("Label").where("items.id > 1").gives();
    }

    private static void duplicatePrimary(Fixture fixture) {
        fixture.items("text", "first");
        refused("a second row with the key 1", () -> fixture.items("text", "second"));
        RoundTrips.holds(fixture, "text", "first");
        fixture.skipWithout(Capability.UNIQUE_KEYS, "EOF looks before it writes, and refused the duplicate");
    }

    private static void duplicateUnique(Fixture fixture) {
        fixture.save(Row.label("a", "taken"), Row.label("b", null), Row.label("c", null));
        refused("inserting a second label named 'taken'", () -> fixture.save(Row.label("d", "taken")));
        refused("renaming a second label to 'taken'", () -> fixture.edit("Label", "b", "name", "taken"));
        fixture.fetch("Label").where("name = nil").gives("b", "c");
        fixture.skipWithout(Capability.UNIQUE_KEYS, "EOF looks before it writes, and refused the duplicates");
    }

    private static void refused(String what, Runnable save) {
        assertThat(Failures.expect(ConstraintException.class, what, save).kind())
                .as("the constraint that refuses %s", what)
                .isEqualTo(ConstraintException.Kind.UNIQUE);
    }

    private static void many(Fixture fixture) {
        fixture.save(Row.item(1), Row.item(MANY / 2), Row.item(MANY), Row.item(MANY + 1));
        List<Object> keys = List.of(RoundTrips.ids(1, MANY));
        fixture.items().where("id in %@", keys).orderBy("-id").page(1, 2).gives(MANY / 2, 1);
        fixture.items().where("not (id in %@)", keys).gives(MANY + 1);
    }
}
