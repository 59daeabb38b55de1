package dev.eof.benchmarks;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import java.util.List;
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

/** Runs one JMH benchmark at a time, and remembers its milliseconds. JMH reports on the error stream. */
final class Timings {
    /** The JVM options of every measured process. */
    static final List<String> JVM = List.of("-Xms2g", "-Xmx2g", "-XX:+UseG1GC");

    private final Map<List<String>, Figure> known = new HashMap<>();

    /** The parameters are names and values in turn. */
    Figure of(String benchmark, String... parameters) {
        return known.computeIfAbsent(
                Stream.concat(Stream.of(benchmark), Stream.of(parameters)).toList(), unused -> run(benchmark, parameters));
    }

    private static Figure run(String benchmark, String[] parameters) {
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include("workloads." + benchmark + "$")
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.MILLISECONDS)
                .forks(1)
                .jvmArgs(JVM.toArray(String[]::new))
                .warmupIterations(8)
                .warmupTime(TimeValue.seconds(1))
                .measurementIterations(10)
                .measurementTime(TimeValue.seconds(1))
                .shouldFailOnError(true);
        for (int i = 0; i < parameters.length; i += 2) {
            options.param(parameters[i], parameters[i + 1]);
        }
        try {
            RunResult result = new Runner(options.build(), OutputFormatFactory.createFormatInstance(System.err, VerboseMode.NORMAL)).runSingle();
            return new Figure(result.getPrimaryResult().getScore(), result.getPrimaryResult().getScoreError());
        } catch (RunnerException e) {
            throw new IllegalStateException(benchmark + " failed.", e);
        }
    }
}
