package dev.eof.benchmarks;

import java.util.Locale;
import org.openjdk.jmh.util.ListStatistics;

/** A measurement with the half-width of its 95% confidence interval. */
public record Figure(double value, double error) {
    /** Stands for a measurement that failed, and for every ratio of it. */
    static final Figure FAILED = new Figure(Double.NaN, 0);

    public static Figure of(ListStatistics samples) {
        return new Figure(samples.getMean(), samples.getMeanErrorAt(0.95));
    }

    boolean hasFailed() {
        return Double.isNaN(value);
    }

    Figure over(Figure baseline) {
        double ratio = value / baseline.value;
        return new Figure(ratio, ratio * Math.hypot(error / value, baseline.error / baseline.value));
    }

    /** The value alone, as an amount of some unit. */
    public String in(String unit) {
        return hasFailed() ? "failed" : String.format(Locale.ROOT, value < 10 ? "%.2f %s" : "%,.0f %s", value, unit);
    }

    String asCount() {
        return hasFailed() ? "failed" : String.format(Locale.ROOT, "%,.0f", value);
    }

    @Override
    public String toString() {
        return hasFailed()
                ? "failed"
                : String.format(Locale.ROOT, "%.2f", value)
                        + (error > 0 ? String.format(Locale.ROOT, " ± %.2f", error) : "");
    }
}
