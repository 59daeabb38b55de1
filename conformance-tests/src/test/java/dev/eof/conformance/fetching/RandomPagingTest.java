package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.control.DatabaseDataSource;
import dev.eof.control.DisplayGroup;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Saves by a paged group's own context, by its peers and by another process, between page turns. Paging once round must
 * show what a plain list holds, each object once. {@code eof.sequences} multiplies the sequences.
 */
class RandomPagingTest extends HarbourTest {
    private static final int SEQUENCES = 3 * Integer.getInteger("eof.sequences", 1);
    private static final int STEPS = 25;

    private final List<String> plain = new ArrayList<>();
    private final List<String> steps = new ArrayList<>();
    private DisplayGroup<EnterpriseObject> group;
    private Random random;
    private int named;

    @ParameterizedTest
    @EnumSource(names = {"H2", "CSV"})
    void pagingOnceRoundShowsEachObjectOnce(TestStore store) {
        open(store, HARBOUR);
        long first = Long.getLong("eof.seed", 1) * 1_000_000;
        for (long seed = first; seed < first + SEQUENCES; seed++) {
            start(seed);
            for (int i = 0; i < STEPS; i++) {
                step();
                assertThat(group.objectCount()).as("count after %s", steps).isEqualTo(plain.size());
                assertThat(onceRound()).as("objects after %s", steps).containsExactlyInAnyOrderElementsOf(plain);
            }
            context.saveChanges();
        }
    }

    private void start(long seed) {
        random = new Random(seed);
        steps.clear();
        steps.add("seed " + seed);
        while (plain.size() > 9) {
            nextDoor(deletes("Chart", plain.remove(0)));
        }
        while (plain.size() < 6) {
            nextDoor(other -> create(other, "Chart", newName()));
        }
        context = newContext();
        group = new DisplayGroup<>(DatabaseDataSource.of(context, "Chart"));
        group.setSortOrderings(List.of(SortOrdering.ascending("name")));
        group.setNumberOfObjectsPerBatch(2 + random.nextInt(3));
        if (random.nextBoolean()) {
            group.onChanged(change -> group.displayedObjects());
        }
        group.fetch();
    }

    private void step() {
        int kind = plain.size() < 3 ? 0 : random.nextInt(11);
        steps.add("step " + kind);
        switch (kind) {
            case 0, 1 -> group.insert().takeValueForKey(newName(), "name");
            case 2 -> {
                plain.remove(selectAny().valueForKey("name"));
                group.deleteSelection();
            }
            case 3 -> context.saveChanges();
            case 4 -> {
                EnterpriseObject chart = selectAny();
                plain.remove(chart.valueForKey("name"));
                chart.takeValueForKey(newName(), "name");
                context.saveChanges();
                assertThat(group.selectedObject()).as("%s", steps).isSameAs(chart);
            }
            case 5 -> nextDoor(other -> create(other, "Chart", newName()));
            case 6 -> {
                context.saveChanges();
                nextDoor(deletes("Chart", takeAny()));
            }
            case 7 -> {
                context.saveChanges();
                nextDoor(sets("Chart", takeAny(), "name", newName()));
            }
            case 8 -> {
                elsewhere(other -> create(other, "Chart", newName()));
                group.setCurrentBatchIndex(group.batchCount());
            }
            default -> group.setCurrentBatchIndex(random.nextInt(6));
        }
    }

    private List<Object> onceRound() {
        List<Object> seen = new ArrayList<>();
        for (int left = group.batchCount(); left > 0; left--) {
            seen.addAll(names(group.displayedObjects()));
            group.displayNextBatch();
        }
        return seen;
    }

    private EnterpriseObject selectAny() {
        group.setSelectionIndexes(
                List.of(random.nextInt(group.displayedObjects().size())));
        return group.selectedObject();
    }

    private String takeAny() {
        return plain.remove(random.nextInt(plain.size()));
    }

    private String newName() {
        String name = random.nextInt(10) + "/" + named++;
        plain.add(name);
        return name;
    }
}
