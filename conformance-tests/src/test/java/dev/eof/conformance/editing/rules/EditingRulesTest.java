package dev.eof.conformance.editing.rules;

import dev.eof.access.DatabaseContext;
import dev.eof.access.Schema;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Holds the editing core to a model of plain maps, over random steps of four contexts, both kinds of transaction,
 * another process and the collector. The system property {@code eof.sequences} multiplies the number of sequences, and
 * {@code eof.seed} gives other ones.
 */
class EditingRulesTest {
    private static final int MOST_STEPS = 80;

    @Test
    void theCoreAgreesWithThePlainModelInMemory() throws IOException {
        MemoryAdaptor adaptor = new MemoryAdaptor();
        check(
                ObjectStoreCoordinator.builder(club()).store("club", DatabaseContext.provider(settings -> adaptor)),
                1000);
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MONGODB", "CSV"})
    void theCoreAgreesWithThePlainModelOnARealStore(TestStore store) throws IOException {
        check(ObjectStoreCoordinator.builder(club().withUrl("club", store.newUrl())), 10);
    }

    private static void check(ObjectStoreCoordinator.Builder builder, int sequences) {
        Random random = new Random(Long.getLong("eof.seed", 1));
        try (ObjectStoreCoordinator coordinator = builder.open();
                ObjectStoreCoordinator outside = builder.open()) {
            Schema.createAll(outside);
            Function<List<Step>, Optional<AssertionError>> run = steps -> Sequence.run(steps, coordinator, outside);
            for (int i = 1; i <= sequences * Integer.getInteger("eof.sequences", 1); i++) {
                List<Step> steps = Stream.generate(() -> Step.random(random))
                        .limit(1 + random.nextInt(MOST_STEPS))
                        .toList();
                Optional<AssertionError> failure = run.apply(steps);
                if (failure.isPresent()) {
                    AssertionError shortest = shrink(steps, failure.get(), run);
                    throw new AssertionError(
                            "Sequence " + i + " disagrees:" + shortest.getMessage(), shortest.getCause());
                }
            }
        }
    }

    /** Leaves out ever shorter runs of steps for as long as the rest still fails. */
    private static AssertionError shrink(
            List<Step> all, AssertionError first, Function<List<Step>, Optional<AssertionError>> run) {
        List<Step> steps = all;
        AssertionError failure = first;
        for (int length : new int[] {32, 16, 8, 4, 2, 1, 2, 1, 1}) {
            for (int from = steps.size() - length; from >= 0; from = Math.min(from - 1, steps.size() - length)) {
                List<Step> fewer = new ArrayList<>(steps);
                fewer.subList(from, from + length).clear();
                Optional<AssertionError> still = run.apply(fewer);
                if (still.isPresent()) {
                    steps = fewer;
                    failure = still.get();
                }
            }
        }
        return failure;
    }

    private static ModelGroup club() throws IOException {
        try (InputStream in = EditingRulesTest.class.getResourceAsStream("club.json")) {
            return ModelGroup.parse(new String(in.readAllBytes(), StandardCharsets.UTF_8));
        }
    }
}
