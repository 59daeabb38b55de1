package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.Callable;

/** Waits for what another thread or a server will do. The limit is there only to end a test that has failed. */
final class Await {
    private static final Duration LIMIT = Duration.ofSeconds(90);

    private Await() {}

    static void until(String what, Callable<Boolean> condition) throws Exception {
        long start = System.nanoTime();
        while (!condition.call()) {
            assertThat(Duration.ofNanos(System.nanoTime() - start))
                    .as("the wait until " + what)
                    .isLessThan(LIMIT);
            Thread.sleep(20);
        }
    }
}
