package dev.eof.benchmarks;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.ListStatistics;

/** Runs JMH benchmarks, and remembers their milliseconds. JMH reports on the error stream. */
final class Timings {
    /** The JVM options of every measured process. */
    static final List<String> JVM = List.of("-Xms2g", "-Xmx2g", "-XX:+UseG1GC");

    /** Keep page faults and address translation, which are slow in a virtual machine, out of the timings. */
    private static final String[] STEADY = {
        "-XX:+IgnoreUnrecognizedVMOptions", "-XX:+AlwaysPreTouch", "-XX:+UseTransparentHugePages"
    };

    private final Map<Case, ListStatistics> known = new HashMap<>();

    /** A benchmark, with the names and values of its parameters in turn. */
    record Case(String benchmark, List<String> parameters) {
        static Case of(String benchmark, String... parameters) {
            return new Case(benchmark, List.of(parameters));
        }
    }

    /** The cases take turns, a process each, so that a slow minute of the machine does not fall on just one. */
    List<Figure> of(int rounds, List<Case> cases) {
        List<Case> fresh =
                cases.stream().filter(each -> !known.containsKey(each)).toList();
        for (int round = 0; round < rounds; round++) {
            fresh.forEach(each -> run(each, known.computeIfAbsent(each, unused -> new ListStatistics())));
        }
        return cases.stream()
                .map(each -> Figure.of(Objects.requireNonNull(known.get(each))))
                .toList();
    }

    private static void run(Case measured, ListStatistics times) {

        ChainedOptionsBuilder options = new OptionsBuilder()
                .include("workloads." + measured.benchmark + "$")
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.MILLISECONDS)
                .forks(1)
                .jvmArgs(JVM.toArray(String[]::new))
                .jvmArgsAppend(STEADY)
                // The compiler takes longer to reach code that spends most of its time waiting.
                .warmupIterations(measured.benchmark.matches(".*(find|change|cross).*") ? 12 : 5)
                .warmupTime(TimeValue.seconds(1))
                .measurementIterations(4)
                .measurementTime(TimeValue.seconds(1))
                .shouldFailOnError(true);
        for (int i = 0; i < measured.parameters.size(); i += 2) {
            options.param(measured.parameters.get(i), measured.parameters.get(i + 1));
        }
        try {
            RunResult result = new Runner(
                            options.build(), OutputFormatFactory.createFormatInstance(System.err, VerboseMode.NORMAL))
                    .runSingle();
            result.getAggregatedResult()
                    .getIterationResults()
                    .forEach(iteration ->
                            times.addValue(iteration.getPrimaryResult().getScore()));
        } catch (RunnerException e) {
            throw new IllegalStateException(measured + " failed.", e);
        }
    }
}
