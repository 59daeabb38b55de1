package dev.eof.conformance.embedded;

import static dev.eof.conformance.embedded.BulkLinesTest.where;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Increment;
import dev.eof.api.ValidationException;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Crates with versions, which hold boxes, which hold bags. Each of them has rules that lead to papers in another model. */
class BulkCratesTest extends GraphTest {
    private void openCrates(TestStore store) {
        open(store, resource("papers"), resource("crates"));
    }

    private int versionOf(String crate) {
        return (Integer) stored("Crate", crate, "version");
    }

    @OnEveryStore
    void anOwnerIsWrittenOnceForAllThatItLoses(TestStore store) {
        openCrates(store);
        EnterpriseObject tag = create(context, "Tag", "red");
        EnterpriseObject crate = create(context, "Crate", "one", "tag", tag);
        for (String name : List.of("a", "b")) {
            EnterpriseObject box = create(context, "Box", name, "crate", crate, "tag", tag);
            create(context, "Bag", name + 1, "box", box, "tag", tag, "slip", create(context, "Slip", name));
            create(context, "Bag", name + 2, "box", box);
        }
        create(context, "Box", "c", "crate", create(context, "Crate", "two"));
        context.saveChanges();
        int first = versionOf("one");

        assertThat(context.deleteAll(FetchSpecification.of("Tag"))).isEqualTo(1);
        context.saveChanges();
        assertThat(storedNames("Bag")).containsExactly("a2", "b2");
        assertThat(storedNames("Slip")).isEmpty();
        assertThat(context.count(where("Crate", "tagId != nil or boxes.tagId != nil")))
                .isZero();
        assertThat(List.of(versionOf("one"), versionOf("two"))).containsExactly(first + 1, first);

        assertThat(context.updateAll(FetchSpecification.of("Bag"), Map.of("weight", Increment.by(1))))
                .isEqualTo(2);
        context.saveChanges();
        assertThat(List.of(versionOf("one"), versionOf("two"))).containsExactly(first + 2, first);
    }

    @OnEveryStore
    void theRulesOfEmbeddedObjectsHoldWhenTheirOwnersGo(TestStore store) {
        openCrates(store);
        EnterpriseObject held = create(context, "Box", "held", "crate", create(context, "Crate", "one"));
        held.takeValueForKey(create(context, "Lien", "bank"), "lien");
        EnterpriseObject box = create(context, "Box", "free", "crate", create(context, "Crate", "two"));
        create(context, "Bag", "bag", "box", box, "slip", create(context, "Slip", "slip"));

        context.saveChanges();
        for (FetchSpecification<?> denied : List.of(where("Crate", "name = 'one'"), where("Box", "name = 'held'"))) {
            assertThatThrownBy(() -> context.deleteAll(denied)).hasMessageContainingAll("lien", "cannot be deleted");
        }

        assertThat(context.deleteAll(where("Crate", "name = 'two'"))).isEqualTo(1);
        context.saveChanges();
        assertThat(storedNames("Slip")).isEmpty();
        assertThat(storedNames("Box")).containsExactly("held");
    }

    @Test
    void requiredListsAndUniqueValuesHold() {
        openCrates(TestStore.H2);
        EnterpriseObject crate = create(context, "Crate", "one");
        create(context, "Box", "a", "crate", crate, "lot", create(context, "Lot", "lot"));
        create(context, "Box", "b", "crate", crate);
        create(context, "Box", "c", "crate", create(context, "Crate", "two"));
        context.saveChanges();
        List<Runnable> emptying = List.of(
                () -> context.deleteAll(FetchSpecification.of("Crate")),
                () -> context.deleteAll(FetchSpecification.of("Box")),
                () -> context.updateAll(FetchSpecification.of("Box"), Collections.singletonMap("lot", null)));
        for (Runnable change : emptying) {
            assertThatThrownBy(change::run).hasMessageContaining("at least one object is required");
            context.revert();
        }
        assertThatThrownBy(() -> context.updateAll(where("Box", "name = 'a'"), Map.of("name", "b")))
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("another object in the same Crate.boxes");
        assertThat(context.updateAll(where("Box", "name = 'c'"), Map.of("name", "b")))
                .isEqualTo(1);
        assertThat(context.deleteAll(FetchSpecification.of("Lot"))).isEqualTo(1);
        context.saveChanges();
        assertThat(storedNames("Box")).containsExactly("b", "b");
    }

    /** The same edits of objects, in a context that is never saved, say what each change must leave. */
    @OnEveryStore
    void randomChangesLeaveWhatEditingTheObjectsWould(TestStore store) {
        for (int seed = 0; seed < Integer.getInteger("eof.seeds", 1); seed++) {
            openCrates(store);
            Random random = new Random(seed * 31L + store.ordinal());
            fill(random);
            for (int step = 0; step < 6; step++) {
                FetchSpecification<?> some = randomSpecification(random);
                boolean deletes = random.nextBoolean() || !List.of("Box", "Bag").contains(some.entityName());
                List<EnterpriseObject> matches = List.copyOf(context.fetch(some));
                List<EnterpriseObject> boxes = List.copyOf(context.fetch(FetchSpecification.of("Box")));
                String expected;
                try (EditingContext plain = coordinator.newEditingContext()) {
                    for (EnterpriseObject match : plain.fetch(some)) {
                        if (deletes) {
                            plain.deleteObject(match);
                        } else {
                            match.takeValueForKey((Integer) match.valueForKey("weight") + 1, "weight");
                        }
                    }
                    expected = describe(plain);
                }
                String what = "seed " + seed + ", step " + step + ": " + some;
                assertThat(
                                deletes
                                        ? context.deleteAll(some)
                                        : context.updateAll(some, Map.of("weight", Increment.by(1))))
                        .as(what)
                        .isEqualTo(matches.size());
                assertThat(describe(context)).as(what).isEqualTo(expected);
                List<EnterpriseObject> left = List.copyOf(context.fetch(FetchSpecification.of("Box")));
                assertThat(boxes).as(what).containsAll(left);
                context.saveChanges();
                assertThat(describe(newContext())).as(what).isEqualTo(expected);
            }
        }
    }

    private static FetchSpecification<?> randomSpecification(Random random) {
        int n = random.nextInt(3);
        List<FetchSpecification<?>> choices = List.of(
                where("Tag", "name = 't" + n + "'"),
                where("Crate", "boxes.bags.weight = " + n + " and name = 'c" + n + "'"),
                where("Box", "weight = " + n),
                where("Box", "bags.tag.name = 't" + n + "' and weight < 2"),
                where("Bag", "weight = " + n),
                where("Bag", "box.weight = weight"),
                where("Bag", "box.crate.name = 'c" + n + "' or tag = nil"));
        return choices.get(random.nextInt(choices.size()));
    }

    private void fill(Random random) {
        List<@Nullable EnterpriseObject> tags = new ArrayList<>();
        tags.add(null);
        IntStream.range(0, 3).forEach(i -> tags.add(create(context, "Tag", "t" + i)));
        for (int c = 0; c < 4; c++) {
            EnterpriseObject crate =
                    create(context, c % 2 == 0 ? "Crate" : "SealedCrate", "c" + c, "tag", tags.get(random.nextInt(4)));
            for (int b = random.nextInt(5); b > 0; b--) {
                EnterpriseObject box = create(
                        context,
                        "Box",
                        "b" + b,
                        "crate",
                        crate,
                        "weight",
                        random.nextInt(3),
                        "tag",
                        tags.get(random.nextInt(4)));
                for (int g = random.nextInt(4); g > 0; g--) {
                    EnterpriseObject bag = create(
                            context,
                            "Bag",
                            "g",
                            "box",
                            box,
                            "weight",
                            random.nextInt(3),
                            "tag",
                            tags.get(random.nextInt(4)));
                    if (random.nextBoolean()) {
                        bag.takeValueForKey(create(context, "Slip", "s" + c + b + g), "slip");
                    }
                }
            }
        }
        context.saveChanges();
    }

    private static String describe(EditingContext in) {
        List<String> parts = new ArrayList<>(sortedNames(in.fetch(FetchSpecification.of("Slip"))));
        for (EnterpriseObject tag : in.fetch(FetchSpecification.of("Tag"))) {
            parts.add(tag.valueForKey("name") + ":" + many(tag, "boxes").size() + ","
                    + many(tag, "bags").size());
        }
        for (EnterpriseObject crate : in.fetch(FetchSpecification.of("Crate"))) {
            StringBuilder text = new StringBuilder(crate.valueForKey("name") + " " + crate.valueForKeyPath("tag.name"));
            for (EnterpriseObject box : many(crate, "boxes")) {
                text.append(" box ").append(spelled(box));
                many(box, "bags").forEach(bag -> text.append(" bag ").append(spelled(bag)));
            }
            parts.add(text.toString());
        }
        return String.join("\n", parts.stream().sorted().toList());
    }

    private static String spelled(EnterpriseObject object) {
        return object.valueForKey("name") + "/" + object.valueForKey("weight") + "/"
                + object.valueForKeyPath("tag.name");
    }
}
