package dev.eof.testing;

import java.time.Duration;

/** Waits for a server that is still starting. */
final class Patience {
    private static final Duration LIMIT = Duration.ofSeconds(90);

    private Patience() {}

    interface Attempt {
        void run() throws Exception;
    }

    /** Repeats the attempt until it passes; throws its last failure when time is up. */
    static void until(Attempt attempt) throws Exception {
        long start = System.nanoTime();
        while (true) {
            try {
                attempt.run();
                return;
            } catch (Exception e) {
                if (System.nanoTime() - start > LIMIT.toNanos()) {
                    throw e;
                }
                Thread.sleep(100);
            }
        }
    }
}
