package dev.eof.api.internal;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/** Growing, random pauses between attempts, so that rivals fall out of step. */
public final class Backoff {
    private static final long LONGEST_MILLIS = 250;

    private final long start = System.nanoTime();
    private long ceilingMillis = 2;

    /** Pauses, unless the time since this was made has passed the limit or the thread is interrupted. Tells whether to try again. */
    public boolean pauseWithin(Duration limit) {
        return System.nanoTime() - start < limit.toNanos() && pause();
    }

    /** Pauses. False, with the flag still set, if the thread is interrupted. */
    public boolean pause() {
        try {
            Thread.sleep(1 + ThreadLocalRandom.current().nextLong(ceilingMillis));
            ceilingMillis = Math.min(LONGEST_MILLIS, ceilingMillis * 2);
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }
}
