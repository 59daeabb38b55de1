package dev.eof.benchmarks;

import dev.eof.benchmarks.probes.Probe;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.openjdk.jmh.util.ListStatistics;

/** Starts the processes of {@link Probe}. */
final class Probes {
    private Probes() {}

    static Figure number(String probe, String contender, String url) {
        return new Figure(run(probe, ClassPaths.ALL, contender, url).number, 0);
    }

    /** For each contender, the milliseconds from starting a process until it has printed the values of one employee. */
    static List<Figure> starts(List<String> contenders, String url) {
        List<ListStatistics> times =
                contenders.stream().map(name -> new ListStatistics()).toList();
        // The first round only brings the jars into the cache of files.
        for (int round = 0; round <= Pace.current().choose(10, 6, 1); round++) {
            for (int i = 0; i < contenders.size(); i++) {
                Answer answer = run("start", ClassPaths.of(contenders.get(i)), contenders.get(i), url);
                if (round > 0) {
                    times.get(i).addValue(answer.millis);
                }
            }
        }
        return times.stream().map(Figure::of).toList();
    }

    /** Both parts are NaN if the probe failed. */
    private record Answer(double number, double millis) {}

    private static Answer run(String probe, String classPath, String contender, String url) {
        try {
            long start = System.nanoTime();
            Process process = Processes.start(List.of(), classPath, Probe.class, probe, contender, url);
            try (BufferedReader output = process.inputReader()) {
                String line = Objects.requireNonNullElse(output.readLine(), "nothing");
                return new Answer(Double.parseDouble(line), (System.nanoTime() - start) / 1e6);
            } finally {
                process.destroyForcibly().onExit().join();
            }
        } catch (IOException | NumberFormatException e) {
            Table.warn("The probe " + probe + " of " + contender, e);
            return new Answer(Double.NaN, Double.NaN);
        }
    }
}
