package dev.eof.benchmarks.service;

import dev.eof.benchmarks.Figure;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.openjdk.jmh.util.ListStatistics;

/** Times two ways to do one job. They take turns, so that a change in the machine's speed meets both. */
record Duel(String job, String store, int warmUps, int rounds) {
    static final String HEADER = "| Job | Store | Time, ms | Baseline, ms | Ratio |\n|---|---|---|---|---|";

    /** Prints a row of the table. Both ways must give equal results. */
    void run(Callable<?> measured, Callable<?> baseline) throws Exception {
        run(() -> true, measured, baseline);
    }

    /** The same for a job that changes the store, which {@code reset} undoes before each turn, untimed. */
    void run(Callable<?> reset, Callable<?> measured, Callable<?> baseline) throws Exception {
        ListStatistics ratios = new ListStatistics();
        ListStatistics[] times = {new ListStatistics(), new ListStatistics()};
        for (int round = -warmUps; round < rounds; round++) {
            Object[] results = new Object[2];
            double[] millis = new double[2];
            for (int turn = 0; turn < 2; turn++) {
                int way = Math.floorMod(round + turn, 2);
                reset.call();
                long start = System.nanoTime();
                results[way] = (way == 0 ? measured : baseline).call();
                millis[way] = (System.nanoTime() - start) / 1e6;
            }
            if (!results[0].equals(results[1])) {
                throw new IllegalStateException(job + " on " + store + " gave " + results[0] + ", not " + results[1]);
            }
            if (round >= 0) {
                times[0].addValue(millis[0]);
                times[1].addValue(millis[1]);
                ratios.addValue(millis[0] / millis[1]);
            }
        }
        System.out.printf(
                Locale.ROOT,
                "| %s | %s | %,.1f | %,.1f | %s |%n",
                job,
                store,
                times[0].getMean(),
                times[1].getMean(),
                Figure.of(ratios));
    }
}
