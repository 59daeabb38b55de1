package dev.eof.benchmarks;

import dev.eof.benchmarks.contenders.Contender;
import dev.eof.benchmarks.probes.Probe;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.openjdk.jmh.util.ListStatistics;

/** Starts the processes of {@link Probe}. */
final class Probes {
    private static final int STARTS = 10;

    private Probes() {}

    static Figure number(String probe, String contender, String url) {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        command.addAll(Timings.JVM);
        command.addAll(List.of(
                "-cp",
                probe.equals("start") ? ClassPaths.of(contender) : ClassPaths.ALL,
                Probe.class.getName(),
                probe,
                contender,
                url));
        try {
            Process process = new ProcessBuilder(command)
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            try (BufferedReader output = process.inputReader()) {
                String line = output.readLine();
                if (line == null) {
                    throw new IllegalStateException("The probe " + probe + " of " + contender + " failed.");
                }
                return new Figure(Double.parseDouble(line), 0);
            } finally {
                process.destroyForcibly();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** For each contender, the milliseconds from starting a process until it has printed the values of one employee. */
    static List<Figure> starts(String url) {
        List<ListStatistics> times =
                Contender.NAMES.stream().map(name -> new ListStatistics()).toList();

        for (int i = 0; i < STARTS * times.size(); i++) {
            long start = System.nanoTime();
            number("start", Contender.NAMES.get(i % times.size()), url);
            times.get(i % times.size()).addValue((System.nanoTime() - start) / 1e6);
        }
        return times.stream().map(Figure::of).toList();
    }
}
