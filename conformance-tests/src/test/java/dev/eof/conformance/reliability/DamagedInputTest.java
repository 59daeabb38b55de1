package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.eof.api.ModelException;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.model.ModelGroup;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Whatever they are fed, the parsers give a result or an error of our own. The timeout is only there to end a hang. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DamagedInputTest {
    private static final int TRIES = Integer.getInteger("tries", 2000);
    private static final List<String> QUALIFIERS = List.of(
            "name = 'O\\'Neil' and (price >= 1.5e3 or not stock.count between (1, 20))",
            "exists(lines, item.name caseInsensitiveLike \"a*?\" and quantity in (1, -2, nil))",
            "%K != %@ or shelf.name like $pattern and sold = true",
            "a <= b.c and d <> %d");
    private static final String MODEL = """
            {"formatVersion": 1, "name": "shop", "connection": {"url": "csv:${FOLDER:-data}", "lockTimeout": "5s"},
             "entities": [
              {"name": "Shelf", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 20}],
               "relationships": [
                 {"name": "items", "destination": "Item", "toMany": true, "joins": {"id": "shelfId"}, "deleteRule": "cascade"}]},
              {"name": "Item", "externalName": "items", "primaryKey": ["id"], "keyGenerator": "counter",
               "attributes": [
                 {"name": "id", "type": "long"}, {"name": "shelfId", "type": "int", "required": true},
                 {"name": "kind", "type": "string"}, {"name": "price", "type": "decimal", "precision": 9, "scale": 2},
                 {"name": "tags", "type": "list", "elementType": "string"},
                 {"name": "size", "type": "embedded", "attributes": [{"name": "depth", "type": "double"}]}],
               "relationships": [
                 {"name": "shelf", "destination": "Shelf", "joins": {"shelfId": "id"}},
                 {"name": "neighbours", "definition": "shelf.items"}]},
              {"name": "Book", "parent": "Item", "restrictingQualifier": "kind = 'book'"}]}""";

    /** Returns how many inputs the parser accepted, and fails if it ends in anything but the given refusal. */
    private static int feed(
            Supplier<String> inputs, Consumer<String> parser, Class<? extends RuntimeException> refusal) {
        int accepted = 0;
        for (int i = 0; i < TRIES; i++) {
            String input = inputs.get();
            try {
                parser.accept(input);
                accepted++;
            } catch (RuntimeException | StackOverflowError | AssertionError e) {
                if (!refusal.isInstance(e)) {
                    throw new AssertionError(
                            "Input " + i + ": " + input.substring(0, Math.min(1500, input.length())), e);
                }
            }
        }
        return accepted;
    }

    @Test
    void qualifiers() {
        Damage damage =
                new Damage(7, "(", ")", "not ", " and ", " or ", "exists(a, ", "a.", "%", "%@", "$", " in ", "=", "*");
        Consumer<String> parser = text -> {
            Object[] arguments = Pattern.compile("%[@Kd]")
                    .matcher(text)
                    .results()
                    .map(match -> match.group().equals("%K") ? "name" : 1)
                    .toArray();
            Qualifier qualifier = Qualifier.parse(text, arguments);
            // An AssertionError is needed here, since feed would take a QueryException for a refusal of the input.
            assertThatCode(() -> Qualifier.parse(qualifier.toString()))
                    .as("parsing the printed form of an accepted qualifier")
                    .doesNotThrowAnyException();
        };
        QUALIFIERS.forEach(parser);
        assertThat(feed(() -> damage.to(QUALIFIERS), parser, QueryException.class))
                .isBetween(1, TRIES - 1);
    }

    @Test
    void modelText() {
        Damage damage = new Damage(11, "{", "}", "[", "]", ":", "null", "{\"a\":", "/*", "//", "${", "shelf.");
        assertThat(ModelGroup.parse(MODEL).entities()).hasSize(3);
        assertThat(feed(() -> damage.to(List.of(MODEL)), ModelGroup::parse, ModelException.class))
                .isBetween(1, TRIES - 1);
    }

    @Test
    void modelValues() {
        Damage damage = new Damage(13);
        List<String> others = List.of(
                "null",
                "true",
                "0",
                "-1",
                "1e999999999",
                "1.5",
                "[]",
                "{}",
                "[[]]",
                "[{}]",
                "\"\"",
                "\".\"",
                "\"\\u0000\"",
                "\"neighbours.neighbours\"",
                "\"((\"");
        Supplier<String> inputs = () -> damage.toAValue(damage.toAValue(MODEL, others), others);
        assertThat(feed(() -> damage.toAValue(MODEL, others), ModelGroup::parse, ModelException.class))
                .isBetween(1, TRIES - 1);
        assertThat(feed(inputs, ModelGroup::parse, ModelException.class)).isLessThan(TRIES);
    }
}
