package dev.eof.conformance.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LongListsTest extends BasketTest {
    @Test
    void aListKeepsItsOrderWhenOneGapIsFilledAgainAndAgain() {
        openBaskets(TestStore.H2);
        List<EnterpriseObject> lines = lines("first");
        List<EnterpriseObject> expected = new ArrayList<>(lines);
        List<EnterpriseObject> inChild = lines(context.newChildContext(), "first");
        Random random = new Random(1);
        for (int i = 0; i < 600; i++) {
            EnterpriseObject line = create(context, "Line", "n" + i);
            int position = i < 200 ? 1 : i < 400 ? expected.size() - 1 : expected.size() / 2;
            lines.add(position, line);
            expected.add(position, line);
            assertThat(inChild.get(position).valueForKey("name")).isEqualTo("n" + i);
        }
        assertThat(names(lines)).isEqualTo(names(expected));
        for (int i = 0; i < 200; i++) {
            int from = random.nextInt(expected.size());
            int to = random.nextInt(expected.size());
            if (random.nextBoolean()) {
                Collections.swap(lines, from, to);
                Collections.swap(expected, from, to);
            } else {
                lines.add(to, lines.get(from));
                expected.add(to, expected.remove(from));
            }
        }
        assertThat(names(inChild)).isEqualTo(names(expected));
        context.saveChanges();
        assertThat(storedLines("first")).isEqualTo(spelled(expected));
    }

    @Test
    void linesKeepTheirInstancesWhenSomeoneElseChangesAllAndRemovesTheFirst() {
        openBaskets(TestStore.H2);
        List<EnterpriseObject> lines = lines("first");
        for (int i = 0; i < 600; i++) {
            lines.add(create(context, "Line", "n" + i, "quantity", 1));
        }
        context.saveChanges();
        List<EnterpriseObject> staying = List.copyOf(lines.subList(1, lines.size()));
        try (EditingContext other = coordinator.newEditingContext()) {
            lines(other, "first").remove(0);
            lines(other, "first").forEach(line -> line.takeValueForKey(9, "quantity"));
            other.saveChanges();
            assertThat(staying.stream().map(other::localInstanceOf).toList()).isEqualTo(lines(other, "first"));
        }
        assertThat(lines).isEqualTo(staying);
    }
}
