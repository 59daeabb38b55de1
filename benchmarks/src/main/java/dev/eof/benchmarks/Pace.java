package dev.eof.benchmarks;

import java.time.Duration;
import java.util.Locale;

/** How much time a run spends on each figure. The system property {@code eof.pace} names it. */
public enum Pace {
    FULL(1000, 3),
    QUICK(750, 1),

    /** Shows that every row works. Its figures mean nothing. */
    TRIAL(10, 1);

    private final Duration iteration;
    private final int mostRounds;

    Pace(int millis, int mostRounds) {
        this.iteration = Duration.ofMillis(millis);
        this.mostRounds = mostRounds;
    }

    public static Pace current() {
        return valueOf(System.getProperty("eof.pace", "full").toUpperCase(Locale.ROOT));
    }

    Duration iteration() {
        return iteration;
    }

    int rounds(int wanted) {
        return Math.min(wanted, mostRounds);
    }

    /** One of three counts, by this pace. */
    public int choose(int full, int quick, int trial) {
        return switch (this) {
            case FULL -> full;
            case QUICK -> quick;
            case TRIAL -> trial;
        };
    }
}
