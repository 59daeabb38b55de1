package dev.eof.benchmarks;

import dev.eof.benchmarks.probes.Probe;
import java.nio.file.Path;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.io.IOException;

import org.openjdk.jmh.util.ListStatistics;

/** Starts the processes of {@link Probe}. */
final class Probes {
    private static final int STARTS = 10;

    private Probes() {}

    static Figure number(String probe, String contender, String url) {
        List<String> command = new ArrayList<>(List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        command.addAll(Timings.JVM);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Probe.class.getName(), probe, contender, url));
        try {
            Process process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
            try (java.io.BufferedReader output = process.inputReader()) {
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

    /** The milliseconds from starting a process until it has printed the values of one employee. */
    static Figure start(String contender, String url) {
        ListStatistics times = new ListStatistics();
        for (int i = 0; i < STARTS; i++) {
            long start = System.nanoTime();
            number("start", contender, url);
            times.addValue((System.nanoTime() - start) / 1e6);
        }
        return new Figure(times.getMean(), times.getMeanErrorAt(0.999));
    }
}
