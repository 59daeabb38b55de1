package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Migration;
import dev.eof.access.ModelCheck;
import dev.eof.access.Schema;
import dev.eof.access.adaptor.Migrator;
import dev.eof.api.ConstraintException;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import java.math.BigDecimal;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Assumptions;

/** The steps of a migration. Each rule has a table of its own, with the entity {@code Item} and the attribute {@code text}. */
final class MigrationRules {
    private static final String TEXT = "{'name': 'text', 'type': 'string', 'width': 20}";

    private MigrationRules() {}

    static Topic topic() {
        return new Topic(23, "Migrations")
                .rule("A missing table is made, and then needs no step", MigrationRules::missingTable)
                .rule("A renamed table and column keep their values", MigrationRules::renames)
                .rule(
                        "A default fills a new attribute once, and a null that is saved later stays",
                        MigrationRules::defaults)
                .rule("An attribute that becomes required has its nulls filled", MigrationRules::required)
                .rule("A type changes if every value survives", MigrationRules::types)
                .rule("A step that the data forbids changes nothing, and names the rows", MigrationRules::refusals)
                .rule("A new unique key is enforced, and a new index is made once", MigrationRules::keys)
                .rule("What the model no longer names keeps its values", MigrationRules::leftAlone)
                .rule("A second migrator waits for the lock of the first", MigrationRules::lock);
    }

    private static String model(String table, String more, String attributes) {
        return ("{'name': 'extra', 'entities': [{'name': 'Item', 'externalName': '" + table + "', " + more
                        + "'primaryKey': ['id'], 'attributes': [{'name': 'id', 'type': 'int'}, " + attributes + "]}]}")
                .replace('\'', '"');
    }

    /** Makes a table with a row for each text, and returns its model. */
    private static String filled(Fixture fixture, String table, @Nullable Object... texts) {
        String json = model(table, "", TEXT);
        try (Fixture first = fixture.another(json)) {
            Schema.createAll(first.coordinator());
            first.items("text", texts);
        }
        return json;
    }

    /** Migrates to a model, and hands over a coordinator on it. An adaptor that refuses a step skips the rule. */
    private static void migrated(Fixture fixture, String json, Consumer<Fixture> check) {
        try (Fixture next = fixture.another(json)) {
            Migration migration = Migration.of(next.coordinator());
            try {
                migration.run();
            } catch (UnsupportedByStoreException e) {
                Assumptions.abort("The store refuses a step: " + e.getMessage());
            }
            check.accept(next);
            assertThat(migration.steps()).as("the steps of a second run").isEmpty();
            assertThat(ModelCheck.run(next.coordinator()).errors())
                    .as("the errors of a check")
                    .isEmpty();
        }
    }

    private static void skipWithoutMigrator(Fixture fixture) {
        Optional<Migrator> migrator = fixture.adaptor("Item").openMigrator();
        migrator.ifPresent(Migrator::close);
        Assumptions.assumeTrue(migrator.isPresent(), "The adaptor has no migrator: only tables are made.");
    }

    private static void missingTable(Fixture fixture) {
        migrated(fixture, model("Arrived", "'indexes': [['text', '-id']], ", TEXT), next -> {
            next.items("text", "a");
            RoundTrips.holds(next, "text", "a");
        });
    }

    private static void renames(Fixture fixture) {
        filled(fixture, "Before", "a", null, "it's");
        migrated(
                fixture,
                model(
                        "After",
                        "'renamedFrom': ['Ancient', 'Before'], ",
                        "{'name': 'title', 'type': 'string', 'width': 20, 'renamedFrom': 'text'}"),
                next -> RoundTrips.holds(next, "title", "a", null, "it's"));
    }

    private static void defaults(Fixture fixture) {
        skipWithoutMigrator(fixture);
        filled(fixture, "Grown", "a", "b");
        String awkward = "$a \\ ? -- ; é";
        String json = model(
                "Grown",
                "",
                TEXT + ", {'name': 'rank', 'type': 'int', 'required': true, 'default': -1},"
                        + " {'name': 'note', 'type': 'string', 'default': '" + awkward.replace("\\", "\\\\") + "'}");
        migrated(fixture, json, next -> {
            RoundTrips.holds(next, "rank", -1, -1);
            RoundTrips.holds(next, "note", awkward, awkward);
            next.edit("Item", 1, "note", null);
            next.edit("Item", 2, "note", null);
            next.save(Row.item(3).with("note", null));
            RoundTrips.holds(next, "note", null, null, null);
        });
    }

    private static void required(Fixture fixture) {
        skipWithoutMigrator(fixture);
        filled(fixture, "Needed", "a", null);
        migrated(
                fixture,
                model("Needed", "", TEXT.replace("}", ", 'default': 'none'}")),
                next -> RoundTrips.holds(next, "text", "a", null));
        migrated(
                fixture,
                model("Needed", "", TEXT.replace("}", ", 'default': 'none', 'required': true}")),
                next -> RoundTrips.holds(next, "text", "a", "none"));
        migrated(fixture, model("Needed", "", TEXT), next -> {
            next.edit("Item", 1, "text", null);
            RoundTrips.holds(next, "text", null, "none");
        });
    }

    private static void types(Fixture fixture) {
        skipWithoutMigrator(fixture);
        filled(fixture, "Retyped", "-7", null, "2147483647");
        migrated(fixture, model("Retyped", "", TEXT.replace("20", "200")), next -> {
            next.edit("Item", 2, "text", "x".repeat(200));
            next.edit("Item", 2, "text", null);
        });
        migrated(fixture, model("Retyped", "", "{'name': 'text', 'type': 'int'}"), next -> {
            RoundTrips.holds(next, "text", -7, null, Integer.MAX_VALUE);
            next.items().where("text > 10").gives(3);
        });
        migrated(
                fixture,
                model("Retyped", "", "{'name': 'text', 'type': 'decimal', 'precision': 14, 'scale': 2}"),
                next -> {
                    next.edit("Item", 2, "text", new BigDecimal("0.25"));
                    RoundTrips.holds(
                            next,
                            "text",
                            new BigDecimal("-7.00"),
                            new BigDecimal("0.25"),
                            new BigDecimal("2147483647.00"));
                });
    }

    private static void refusals(Fixture fixture) {
        skipWithoutMigrator(fixture);
        String before = filled(fixture, "Stubborn", "1", "twelve", "twelve", null, "2");
        refused(fixture, "{'name': 'text', 'type': 'int'}", "2 rows (keys 2, 3)");
        refused(fixture, TEXT.replace("20", "5"), "2 rows (keys 2, 3)");
        refused(fixture, TEXT.replace("}", ", 'unique': true}"), "2 rows (keys 2, 3)");
        refused(fixture, TEXT.replace("}", ", 'required': true}"), "1 row (key 4)");
        migrated(fixture, before, next -> RoundTrips.holds(next, "text", "1", "twelve", "twelve", null, "2"));
    }

    /** The model renames the table too, so that the old one shows whether anything was done. */
    private static void refused(Fixture fixture, String attribute, String rows) {
        try (Fixture next = fixture.another(model("Yielding", "'renamedFrom': 'Stubborn', ", attribute))) {
            StoreException refusal = Failures.expect(
                    StoreException.class, "A migration to " + attribute, Migration.of(next.coordinator())::run);
            assertThat(refusal.getMessage()).contains("Item.text", rows);
        }
    }

    private static void keys(Fixture fixture) {
        skipWithoutMigrator(fixture);
        filled(fixture, "Keyed", "a", "b", null);
        migrated(
                fixture,
                model("Keyed", "'unique': [['text']], 'indexes': [['id', '-text']], ", TEXT),
                next -> Failures.expect(
                        ConstraintException.class,
                        "A second row with a unique value",
                        () -> next.save(Row.item(4).with("text", "a"))));
    }

    private static void leftAlone(Fixture fixture) {
        skipWithoutMigrator(fixture);
        String before = filled(fixture, "Forgetful", "a", "b");
        migrated(
                fixture,
                model("Forgetful", "", "{'name': 'rank', 'type': 'int', 'default': 1, 'required': true}"),
                next -> next.edit("Item", 1, "rank", 2));
        migrated(fixture, before, next -> RoundTrips.holds(next, "text", "a", "b"));
    }

    private static void lock(Fixture fixture) {
        skipWithoutMigrator(fixture);
        try (Fixture other = fixture.another(settings -> settings)) {
            CountDownLatch locked = new CountDownLatch(1);
            CompletableFuture<Void> second;
            try (Migrator first = fixture.adaptor("Item").openMigrator().orElseThrow()) {
                first.lock("extra");
                second = CompletableFuture.runAsync(() -> {
                    try (Migrator waiting = other.adaptor("Item").openMigrator().orElseThrow()) {
                        waiting.lock("extra");
                        locked.countDown();
                    }
                });
                assertThat(locked.await(150, TimeUnit.MILLISECONDS))
                        .as("whether both held the lock")
                        .isFalse();
            }
            assertThat(second).succeedsWithin(1, TimeUnit.MINUTES);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new AssertionError("The rule was interrupted.", e);
        }
    }
}
