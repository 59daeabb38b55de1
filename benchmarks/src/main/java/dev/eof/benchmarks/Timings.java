package dev.eof.benchmarks;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.ListStatistics;

/** Runs the JMH benchmarks of one table, and remembers their milliseconds. JMH reports on the error stream. */
final class Timings {
    private final Pace pace = Pace.current();
    private final Map<Case, ListStatistics> known = new HashMap<>();

    /** A benchmark with its iterations of warm-up, and the names and values of its parameters in turn. */
    record Case(String benchmark, int warmUps, List<String> parameters) {
        Case(String benchmark, int warmUps) {
            this(benchmark, warmUps, List.of());
        }

        Case with(String name, Object value) {
            return new Case(
                    benchmark,
                    warmUps,
                    Stream.concat(parameters.stream(), Stream.of(name, value.toString()))
                            .toList());
        }
    }

    /**
     * The cases take turns, a process each, so that a slow minute of the machine does not fall on just one.
     *
     * @param goesOn which cases have more than the first round
     */
    List<Figure> of(int rounds, List<Case> cases, Predicate<Case> goesOn) {
        List<Case> running =
                cases.stream().filter(each -> !known.containsKey(each)).toList();
        running.forEach(this::run);
        running = running.stream().filter(goesOn).toList();
        for (int round = 1; round < pace.rounds(rounds); round++) {
            running.forEach(this::run);
        }
        return cases.stream().map(this::soFar).toList();
    }

    Figure soFar(Case measured) {
        ListStatistics times = known.get(measured);
        return times == null ? Figure.FAILED : Figure.of(times);
    }

    private void run(Case measured) {
        TimeValue iteration = TimeValue.milliseconds(pace.iteration().toMillis());
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include("workloads." + measured.benchmark + "$")
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.MILLISECONDS)
                .forks(1)
                .jvmArgs(Processes.JVM.toArray(String[]::new))
                .jvmArgsAppend(Processes.STEADY.toArray(String[]::new))
                .warmupIterations(pace.choose(measured.warmUps, measured.warmUps, 0))
                .warmupTime(iteration)
                .measurementIterations(pace.choose(4, 4, 1))
                .measurementTime(iteration)
                .timeout(TimeValue.seconds(30))
                .shouldFailOnError(true);
        for (int i = 0; i < measured.parameters.size(); i += 2) {
            options.param(measured.parameters.get(i), measured.parameters.get(i + 1));
        }
        ListStatistics times = known.computeIfAbsent(measured, unused -> new ListStatistics());
        try {
            new Runner(options.build(), OutputFormatFactory.createFormatInstance(System.err, VerboseMode.NORMAL))
                    .runSingle()
                    .getAggregatedResult()
                    .getIterationResults()
                    .forEach(each -> times.addValue(each.getPrimaryResult().getScore()));
        } catch (RunnerException | RuntimeException e) {
            Table.warn(measured, e);
            // A wrong result in one process must not hide behind the others.
            times.addValue(Double.NaN);
        }
    }
}
