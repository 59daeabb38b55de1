package dev.eof.conformance.migration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.eof.access.Migration;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.io.BufferedReader;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs that are cut short, or that meet. {@code -Deof.kills=N} kills real processes N times at each step, which takes minutes. */
class InterruptedMigrationTest {
    @Retention(RetentionPolicy.RUNTIME)
    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MYSQL", "MONGODB", "CSV"})
    private @interface OnEachStore {}

    private static final class Stop extends Error {
        private static final long serialVersionUID = 1;
    }

    private static final int KILLS = Integer.getInteger("eof.kills", 0);
    private static final int FEW = 30;
    private static final int MANY = 12_000;

    @TempDir
    Path folder;

    @OnEachStore
    void aRunThatStopsAtEachStepIsFinishedByTheNext(TestStore store) {
        try (ObjectStoreCoordinator coordinator = Library.open(Library.fill(store.newUrl(), FEW))) {
            Migration migration = Migration.of(coordinator);
            int planned = migration.steps().size();
            int stops = 0;
            while (stopsAtSecondStep(migration)) {
                assertThat(++stops).as("the runs, each of which took a step").isLessThan(planned + 1);
            }
            assertThat(stops).isPositive();
            Library.requireMigrated(coordinator, FEW);
        }
    }

    private static boolean stopsAtSecondStep(Migration migration) {
        AtomicInteger begun = new AtomicInteger();
        try {
            migration.run((step, rows) -> {
                if (rows == 0 && begun.incrementAndGet() == 2) {
                    throw new Stop();
                }
            });
            return false;
        } catch (Stop stop) {
            return true;
        }
    }

    @OnEachStore
    void runsThatStartTogetherDoTheWorkOnce(TestStore store) throws Exception {
        String url = Library.fill(store.newUrl(), FEW);
        ExecutorService threads = Executors.newFixedThreadPool(3);
        try (ObjectStoreCoordinator coordinator = Library.open(url)) {
            List<Migration.Step> planned = Migration.of(coordinator).steps();
            CyclicBarrier start = new CyclicBarrier(3);
            List<Future<List<Migration.Step>>> runs = new ArrayList<>();
            for (int i = 0; i < 3; i++) {
                runs.add(threads.submit(() -> {
                    try (ObjectStoreCoordinator own = Library.open(url)) {
                        start.await();
                        List<Migration.Step> taken = Migration.of(own).run();
                        Library.requireMigrated(own, FEW);
                        return taken;
                    }
                }));
            }
            List<Migration.Step> taken = new ArrayList<>();
            for (Future<List<Migration.Step>> run : runs) {
                taken.addAll(run.get());
            }
            assertThat(taken).isNotEmpty().isEqualTo(planned);
        } finally {
            threads.shutdownNow();
        }
    }

    @OnEachStore
    void aProcessThatIsKilledInEachStepIsFinishedByTheNext(TestStore store) throws Exception {
        assumeTrue(KILLS > 0, "Killing processes takes minutes. Set eof.kills to run it.");
        Random random = new Random(Long.getLong("eof.seed", 1));
        List<Long> millis = durationsOfSteps(Library.fill(lastingUrl(store), MANY));
        for (int kill = 0; kill < KILLS * millis.size(); kill++) {
            int step = kill % millis.size();
            String url = Library.fill(lastingUrl(store), MANY);
            Process victim = start(url);
            try (BufferedReader lines = victim.inputReader()) {
                for (int i = 0; i <= step; i++) {
                    assertThat(lines.readLine()).as("step " + i).isNotNull();
                }
                Thread.sleep(random.nextLong(millis.get(step) + 1));
            } finally {
                victim.destroyForcibly().waitFor();
            }
            try (ObjectStoreCoordinator coordinator = Library.open(url)) {
                Migration.of(coordinator).run();
                Library.requireMigrated(coordinator, MANY);
            }
        }
        System.out.println(store + ": " + KILLS * millis.size() + " kills in " + millis.size() + " steps");
    }

    @OnEachStore
    void processesThatStartTogetherDoTheWorkOnce(TestStore store) throws Exception {
        assumeTrue(KILLS > 0, "Starting processes takes seconds. Set eof.kills to run it.");
        assumeTrue(store != TestStore.H2, "An embedded H2 database admits one process.");
        String url = Library.fill(store.newUrl(), MANY);
        try (ObjectStoreCoordinator coordinator = Library.open(url)) {
            List<String> planned = Migration.of(coordinator).steps().stream()
                    .map(String::valueOf)
                    .toList();
            List<Process> processes = List.of(start(url), start(url));
            List<String> taken = new ArrayList<>();
            for (Process process : processes) {
                taken.addAll(process.inputReader().lines().toList());
                assertThat(process.waitFor()).isZero();
            }
            assertThat(taken).isEqualTo(planned);
        }
        try (ObjectStoreCoordinator coordinator = Library.open(url)) {
            Library.requireMigrated(coordinator, MANY);
        }
    }

    private static List<Long> durationsOfSteps(String url) throws IOException, InterruptedException {
        Process process = start(url);
        List<Long> millis = new ArrayList<>();
        try (BufferedReader lines = process.inputReader()) {
            for (String line = lines.readLine(); line != null; ) {
                long begun = System.nanoTime();
                line = lines.readLine();
                millis.add((System.nanoTime() - begun) / 1_000_000);
            }
        }
        assertThat(process.waitFor()).isZero();
        assertThat(millis).isNotEmpty();
        return millis;
    }

    private String lastingUrl(TestStore store) throws IOException {
        return store == TestStore.H2
                ? "jdbc:h2:" + Files.createTempDirectory(folder, "h2").resolve("library")
                : store.newUrl();
    }

    private static Process start(String url) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-Dslf4j.internal.verbosity=ERROR",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Library.class.getName())
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        builder.environment().put("LIBRARY_URL", url);
        return builder.start();
    }
}
