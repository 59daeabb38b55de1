package dev.eof.conformance.rules;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.adaptor.Capability;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.StoreRequest;
import dev.eof.api.value.Values;
import dev.eof.conformance.differential.HardValues;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Shown;
import dev.eof.control.EditingContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Saves of embedded objects. They borrow the kit's table of items, whose {@code tags} hold the lines. */
final class EmbeddedEditRules {
    private static final Key<List<EnterpriseObject>> LINES = Key.of("lines");
    private static final String MODEL = """
            {"name": "orders", "entities": [
              {"name": "Item", "primaryKey": ["id"], %s
               "attributes": [{"name": "id", "type": "int"}, {"name": "whole", "type": "int"}]},
              {"name": "Line", "externalName": "tags", "embeddedIn": {"entity": "Item", "name": "lines"},
               "attributes": [%s {"name": "name", "type": "string"}, {"name": "quantity", "type": "int"}]}]}""";

    /** A value of every type. Each is named as the attribute of an item whose hard values it takes. */
    private static final String EVERY_TYPE = """
            {"name": "text", "type": "string"}, {"name": "whole", "type": "int"}, {"name": "big", "type": "long"},
            {"name": "amount", "type": "decimal", "precision": 30, "scale": 10}, {"name": "ratio", "type": "double"},
            {"name": "flag", "type": "boolean"}, {"name": "born", "type": "date"},
            {"name": "clock", "type": "time", "precision": 3}, {"name": "moment", "type": "datetime", "precision": 3},
            {"name": "stamp", "type": "instant", "precision": 3}, {"name": "token", "type": "uuid"},
            {"name": "content", "type": "bytes"}, {"name": "reference", "type": "objectId"},
            {"name": "tags", "type": "list", "elementType": "string"},
            {"name": "place", "type": "embedded",
             "attributes": [{"name": "city", "type": "string"}, {"name": "floor", "type": "int"}]},""";

    private static final List<String> TYPED_KEYS = List.of(
            "text whole big amount ratio flag born clock moment stamp token content reference tags place".split(" "));

    private static final int SAMPLES = 3;

    private EmbeddedEditRules() {}

    static Topic topic() {
        return new Topic(22, "Edits of embedded objects")
                .rule(
                        "Objects are inserted, reordered, moved and removed, and keep their order",
                        EmbeddedEditRules::order)
                .rule("Several edits are one write and one version of the owner", EmbeddedEditRules::oneWrite)
                .rule("A concurrent writer conflicts, and loses nothing", EmbeddedEditRules::conflict)
                .rule("Every type is kept inside an element", EmbeddedEditRules::types)
                .rule("Fields that the model lacks stay with their element", EmbeddedEditRules::unknownFields);
    }

    private static void order(Fixture fixture) {
        try (Fixture orders = fixture.another(MODEL.formatted("", ""))) {
            fill(orders, "cab", "");
            holds(orders, "cab", "");
            edit(orders, 1, (context, lines) -> lines.add(1, line(context, "d")));
            holds(orders, "cdab", "");
            edit(orders, 1, (context, lines) -> Collections.reverse(lines));
            holds(orders, "badc", "");
            move(orders, 1, 1, 2);
            holds(orders, "bdc", "a");
            edit(orders, 1, (context, lines) -> lines.remove(0));
            edit(orders, 2, (context, lines) -> lines.clear());
            holds(orders, "dc", "");
        }
    }

    private static void oneWrite(Fixture fixture) {
        try (Fixture orders = fixture.another(MODEL.formatted("\"version\": \"whole\",", ""))) {
            fill(orders, "abc", "d");
            List<@Nullable Object> before = orders.stored("Item", "whole");
            List<StoreRequest> updates = new ArrayList<>();
            orders.coordinator().onRequest(request -> {
                if (request.statement().toLowerCase(Locale.ROOT).startsWith("update")) {
                    updates.add(request);
                }
            });
            edit(orders, 1, (context, lines) -> {
                lines.forEach(line -> line.takeValueForKey(7, "quantity"));
                lines.remove(1);
                lines.add(0, line(context, "e"));
            });
            // An adaptor need not report its requests, so the version is what shows that there was a write.
            assertThat(updates).as("the updates").hasSizeLessThan(2);
            assertThat(orders.stored("Item", "whole"))
                    .as("the versions")
                    .containsExactly(before.get(0) instanceof Integer first ? first + 1 : null, before.get(1));
            holds(orders, "eac", "d");
        }
    }

    /** The store must tell each of these from the list as it was read. */
    private static void conflict(Fixture fixture) {
        conflict(fixture, "cba", Collections::reverse);
        conflict(fixture, "Abc", lines -> lines.get(0).takeValueForKey("A", "name"));
        conflict(fixture, "ab", lines -> lines.remove(2));
    }

    private static void conflict(Fixture fixture, String theirs, Consumer<List<EnterpriseObject>> rival) {
        fixture.empty();
        try (Fixture orders = fixture.another(MODEL.formatted("", ""));
                Fixture other = fixture.another(MODEL.formatted("", ""))) {
            fill(other, "abc");
            try (EditingContext context = orders.context()) {
                lines(context, 1).get(1).takeValueForKey("x", "name");
                edit(other, 1, (unused, lines) -> rival.accept(lines));
                Failures.expect(ConflictException.class, "Saving over the lines " + theirs, context::saveChanges);
                holds(other, theirs);
                context.refreshObject(context.find("Item", 1).orElseThrow());
                context.saveChanges();
            }
            holds(other, theirs.replace('b', 'x'));
        }
    }

    private static void types(Fixture fixture) {
        try (Fixture wide = fixture.another(MODEL.formatted("", EVERY_TYPE))) {
            fillWithEveryType(fixture, wide);
            holdsEveryType(fixture, wide);
            // These saves compare each stored field with the values that were read from it.
            for (int id = 1; id <= TYPED_KEYS.size(); id++) {
                edit(wide, id, (context, lines) -> lines.get(0).takeValueForKey(-1, "quantity"));
            }
            holdsEveryType(fixture, wide);
        }
    }

    private static void unknownFields(Fixture fixture) {
        try (Fixture wide = fixture.another(MODEL.formatted("", EVERY_TYPE));
                Fixture narrow = fixture.another(MODEL.formatted("", ""))) {
            fillWithEveryType(fixture, wide);
            for (int id = 1; id <= TYPED_KEYS.size(); id++) {
                edit(narrow, id, (context, lines) -> {
                    Collections.reverse(lines);
                    lines.get(0).takeValueForKey(-1, "quantity");
                });
                move(narrow, id, 1, id % TYPED_KEYS.size() + 1);
            }
            holdsEveryType(fixture, wide);
        }
    }

    /** Each type has an item, since a column that was made by hand may be narrow. Lines are named by their numbers. */
    private static void fillWithEveryType(Fixture fixture, Fixture wide) {
        try (EditingContext context = wide.context()) {
            for (int i = 0; i < TYPED_KEYS.size(); i++) {
                EnterpriseObject item = context.create("Item");
                item.takeValueForKey(i + 1, "id");
                for (int number = i * SAMPLES; number < (i + 1) * SAMPLES; number++) {
                    EnterpriseObject line = context.create("Line");
                    line.takeValueForKey(String.valueOf(number), "name");
                    line.takeValueForKey(hardValue(fixture, number), TYPED_KEYS.get(i));
                    linesOf(item).add(line);
                }
                context.saveChanges();
            }
        }
    }

    /** The lowest, the middle or the highest value of the type that a line has. */
    private static Object hardValue(Fixture fixture, int number) {
        List<?> values = HardValues.of(fixture.table("Item").entity().attribute(TYPED_KEYS.get(number / SAMPLES)));
        return values.get((values.size() - 1) * (number % SAMPLES) / (SAMPLES - 1));
    }

    private static void holdsEveryType(Fixture fixture, Fixture wide) {
        try (EditingContext context = wide.context()) {
            List<EnterpriseObject> lines =
                    context.fetch(FetchSpecification.of("Line").refreshing());
            assertThat(lines.size()).as("the number of lines").isEqualTo(TYPED_KEYS.size() * SAMPLES);
            for (EnterpriseObject line : lines) {
                int number = Integer.parseInt(nameOf(line));
                for (String key : TYPED_KEYS) {
                    Object none = key.equals("tags") ? List.of() : null;
                    Object expected = key.equals(TYPED_KEYS.get(number / SAMPLES)) ? hardValue(fixture, number) : none;
                    Object actual = line.valueForKey(key);
                    if (!Values.equal(expected, actual)
                            || (expected instanceof Number
                                    && !expected.getClass().isInstance(actual))) {
                        throw new AssertionError("Line." + key + " was saved as " + Shown.of(expected)
                                + ", but came back as " + Shown.of(actual) + ".");
                    }
                }
            }
        }
    }

    /** Saves one item for each text, with a line for each letter. */
    private static void fill(Fixture orders, String... names) {
        try (EditingContext context = orders.context()) {
            for (int i = 0; i < names.length; i++) {
                EnterpriseObject item = context.create("Item");
                item.takeValueForKey(i + 1, "id");
                names[i].chars().forEach(letter -> linesOf(item).add(line(context, Character.toString(letter))));
                context.saveChanges();
            }
        }
    }

    private static EnterpriseObject line(EditingContext context, String name) {
        EnterpriseObject line = context.create("Line");
        line.takeValueForKey(name, "name");
        line.takeValueForKey(name.hashCode(), "quantity");
        return line;
    }

    private static void edit(Fixture orders, int id, BiConsumer<EditingContext, List<EnterpriseObject>> edit) {
        try (EditingContext context = orders.context()) {
            edit.accept(context, lines(context, id));
            context.saveChanges();
        }
    }

    /** Moves a line to the front of another item. That is two writes, so without transactions it takes two saves. */
    private static void move(Fixture orders, int from, int position, int to) {
        edit(orders, from, (context, lines) -> {
            EnterpriseObject line = lines.get(position);
            if (!orders.has(Capability.TRANSACTIONS)) {
                lines.remove(line);
                context.saveChanges();
                context.insertObject(line);
            }
            lines(context, to).add(0, line);
        });
    }

    private static void holds(Fixture orders, String... names) {
        try (EditingContext context = orders.context()) {
            context.fetch(FetchSpecification.of("Item").refreshing());
            for (int i = 0; i < names.length; i++) {
                assertThat(lines(context, i + 1).stream()
                                .map(EmbeddedEditRules::nameOf)
                                .collect(Collectors.joining()))
                        .as("the lines of item %d", i + 1)
                        .isEqualTo(names[i]);
            }
        }
    }

    private static String nameOf(EnterpriseObject line) {
        return String.valueOf(line.valueForKey("name"));
    }

    private static List<EnterpriseObject> lines(EditingContext context, int id) {
        return linesOf(context.find("Item", id).orElseThrow());
    }

    private static List<EnterpriseObject> linesOf(EnterpriseObject item) {
        return requireNonNull(item.get(LINES));
    }
}
