package dev.eof.benchmarks;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Starts the measured processes that JMH does not. */
final class Processes {
    /** The JVM options of every measured process. */
    static final List<String> JVM = List.of("-Xms2g", "-Xmx2g", "-XX:+UseG1GC");

    /** Keep page faults and address translation, which are slow in a virtual machine, out of the timings. */
    static final List<String> STEADY =
            List.of("-XX:+IgnoreUnrecognizedVMOptions", "-XX:+AlwaysPreTouch", "-XX:+UseTransparentHugePages");

    /** A process that hangs is ended, so that the rest of the report can go on. */
    private static final Duration LIMIT = Duration.ofMinutes(5);

    private Processes() {}

    static Process start(List<String> options, String classPath, Class<?> main, String... arguments)
            throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(JVM);
        command.addAll(options);
        command.addAll(List.of("-cp", classPath, main.getName()));
        command.addAll(List.of(arguments));
        Process process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        CompletableFuture.delayedExecutor(LIMIT.toSeconds(), TimeUnit.SECONDS).execute(process::destroyForcibly);
        return process;
    }
}
