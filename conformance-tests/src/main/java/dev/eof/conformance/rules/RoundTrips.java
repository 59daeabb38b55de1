package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.value.Values;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Shown;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Assumptions;

/** Checks that values come back from the store as they went in. */
final class RoundTrips {
    private RoundTrips() {}

    /** The values, which ascend, are kept; and the store finds, ranges over and sorts them as Java does. */
    static void ordered(Fixture fixture, String key, List<?> ascending) {
        List<Object> descending = new ArrayList<>(ascending);
        Collections.reverse(descending);
        kept(fixture, key, descending.toArray());
        int last = ascending.size();
        for (int id = 1; id <= last; id++) {
            fixture.items().where("%K = %@", key, descending.get(id - 1)).gives(id);
            fixture.items().where("%K > %@", key, descending.get(id - 1)).gives(ids(1, id - 1));
        }
        fixture.items().orderBy("-" + key).gives(ids(1, last));
        fixture.items().orderBy(key).page(0, 1).gives(last);
    }

    static void kept(Fixture fixture, String key, @Nullable Object... values) {
        fixture.empty();
        fixture.items(key, values);
        holds(fixture, key, values);
    }

    static void holds(Fixture fixture, String key, @Nullable Object... values) {
        List<@Nullable Object> stored = fixture.stored("Item", key);
        assertThat(stored.size()).as("the number of items in the store").isEqualTo(values.length);
        for (int i = 0; i < values.length; i++) {
            Object expected = values[i];
            Object actual = stored.get(i);
            boolean sameClass =
                    !(expected instanceof Number) || expected.getClass().isInstance(actual);
            if (!sameClass || !Values.equal(expected, actual)) {
                throw new AssertionError(
                        "Item." + key + " was saved as " + Shown.of(expected) + ", but came back as " + Shown.of(actual)
                                + (sameClass
                                        ? "."
                                        : ", which is no " + expected.getClass().getSimpleName() + "."));
            }
        }
    }

    /** Each value is kept, or refused in words that name the attribute. Refusals end the rule as skipped. */
    static void keptOrRefused(Fixture fixture, String key, Object... values) {
        List<String> refusals = new ArrayList<>();
        for (Object value : values) {
            try {
                kept(fixture, key, value);
            } catch (UnsupportedByStoreException e) {
                assertThat(e).as("the refusal of %s", Shown.of(value)).hasMessageContaining(key);
                holds(fixture, key);
                refusals.add(String.valueOf(e.getMessage()));
            }
        }
        Assumptions.assumeTrue(
                refusals.isEmpty(),
                "The store refuses " + refusals.size() + " of " + values.length + " values by name: "
                        + String.join(" ", new LinkedHashSet<>(refusals)));
    }

    static Object[] ids(int first, int last) {
        return IntStream.rangeClosed(first, last).boxed().toArray();
    }
}
