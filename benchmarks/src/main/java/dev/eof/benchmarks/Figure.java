package dev.eof.benchmarks;

import java.util.Locale;
import org.openjdk.jmh.util.ListStatistics;

/** A measurement with the half-width of its 95% confidence interval. */
public record Figure(double value, double error) {
    public static Figure of(ListStatistics samples) {
        return new Figure(samples.getMean(), samples.getMeanErrorAt(0.95));
    }

    Figure over(Figure baseline) {
        double ratio = value / baseline.value;
        return new Figure(ratio, ratio * Math.hypot(error / value, baseline.error / baseline.value));
    }

    @Override
    public String toString() {
        return String.format(Locale.ROOT, "%.2f", value)
                + (error == 0 ? "" : String.format(Locale.ROOT, " ± %.2f", error));
    }
}
