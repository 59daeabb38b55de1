package dev.eof.conformance.restrictions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.conformance.support.GraphTest;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Tries every public way to an object under random restrictions, between other contexts' saves. {@code eof.sequences}
 * multiplies the number of runs, and {@code eof.seed} changes them.
 */
class RandomRestrictionsTest extends GraphTest {
    private static final int STEPS = 120;

    /** These give no row, or only what the program has itself edited. */
    private static final Set<String> HARMLESS = Set.of(
            "of",
            "coordinator",
            "parentObjectStore",
            "insertObject",
            "hasChanges",
            "insertedObjects",
            "updatedObjects",
            "deletedObjects",
            "isNew",
            "changedKeys",
            "group",
            "undo",
            "redo",
            "canUndo",
            "canRedo",
            "setUndoLimit",
            "isObjectLocked",
            "onObjectsChanged",
            "onSaved",
            "close");

    /** {@link RestrictedSavesTest} tries the first two, and the last is the stores' own part of a fetch. */
    private static final Set<String> TRIED_ELSEWHERE = Set.of("expectVersion", "validate", "objectsFromRows");

    @Test
    void everyMethodOfAContextIsTriedOrHarmless() {
        List<String> tried = Ways.ALL.keySet().stream()
                .flatMap(names -> Stream.of(names.split("; ")))
                .toList();
        assertThat(Arrays.stream(EditingContext.class.getDeclaredMethods())
                        .filter(method -> Modifier.isPublic(method.getModifiers()))
                        .map(Method::getName)
                        .filter(name -> !tried.contains(name) && !HARMLESS.contains(name))
                        .filter(name -> !TRIED_ELSEWHERE.contains(name)))
                .as("the methods that could show a hidden row, and that Ways must therefore try")
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"H2, 10", "MIXED, 1"})
    void noWayShowsAHiddenRowOrMissesAVisibleOne(TestStore store, int runs) {
        long first = Long.getLong("eof.seed", 1) * 10_000;
        for (long seed = first; seed < first + (long) runs * Integer.getInteger("eof.sequences", 1); seed++) {
            open(store, Market.MODELS);
            try (ObjectStoreCoordinator own = ObjectStoreCoordinator.builder(models)
                    .maxSnapshotAge(Duration.ofHours(seed % 2))
                    .open()) {
                play(new Tenancy(own, seed), seed);
            }
        }
    }

    private static void play(Tenancy run, long seed) {
        List<String> names = List.copyOf(Ways.ALL.keySet());
        try {
            for (int step = 0; step < STEPS; step++) {
                int kind = run.random.nextInt(10);
                if (kind < 3) {
                    run.story.add("another context saves");
                    run.saveOutside();
                    continue;
                }
                String name =
                        kind == 3 ? "relationships" : kind == 4 ? "saveChanges; create; deleteObject" : run.any(names);
                boolean nested = run.random.nextInt(3) == 0;
                run.story.add(name + (nested ? ", in the child" : ""));
                Ways.ALL.get(name).accept(new Ways(run, run.enter(nested)));
            }
        } catch (RuntimeException | AssertionError e) {
            List<String> last = run.story.subList(Math.max(0, run.story.size() - 16), run.story.size());
            throw new AssertionError(
                    "Seed " + seed + ", under " + run.describeRules() + ", ended with:\n" + String.join("\n", last), e);
        }
    }
}
