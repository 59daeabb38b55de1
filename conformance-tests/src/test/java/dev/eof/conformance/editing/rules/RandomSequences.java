package dev.eof.conformance.editing.rules;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;

/** Runs random sequences of steps, as {@code eof.sequences} and {@code eof.seed} say, and shrinks the first that fails. */
final class RandomSequences {
    private static final int MOST_STEPS = 80;

    private RandomSequences() {}

    static <S> void check(int sequences, Function<Random, S> step, Function<List<S>, Optional<AssertionError>> run) {
        Random random = new Random(Long.getLong("eof.seed", 1));
        for (int i = 1; i <= sequences * Integer.getInteger("eof.sequences", 1); i++) {
            List<S> steps = Stream.generate(() -> step.apply(random))
                    .limit(1 + random.nextInt(MOST_STEPS))
                    .toList();
            Optional<AssertionError> failure = run.apply(steps);
            if (failure.isPresent()) {
                AssertionError shortest = shrink(steps, failure.get(), run);
                throw new AssertionError("Sequence " + i + " disagrees:" + shortest.getMessage(), shortest.getCause());
            }
        }
    }

    /** Leaves out ever shorter runs of steps for as long as the rest still fails. */
    private static <S> AssertionError shrink(
            List<S> all, AssertionError first, Function<List<S>, Optional<AssertionError>> run) {
        List<S> steps = all;
        AssertionError failure = first;
        for (int length : new int[] {32, 16, 8, 4, 2, 1, 2, 1, 1}) {
            for (int from = steps.size() - length; from >= 0; from = Math.min(from - 1, steps.size() - length)) {
                List<S> fewer = new ArrayList<>(steps);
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
}
