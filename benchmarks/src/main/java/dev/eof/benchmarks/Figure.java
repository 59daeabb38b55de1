package dev.eof.benchmarks;

import java.util.Locale;

/** A measurement with the half-width of its 99.9% confidence interval. */
record Figure(double value, double error) {
    Figure over(Figure baseline) {
        double ratio = value / baseline.value;
        return new Figure(ratio, ratio * Math.hypot(error / value, baseline.error / baseline.value));
    }

    @Override
    public String toString() {
        return String.format(Locale.ROOT, error == 0 ? "%.2f" : "%.2f ± %.2f", value, error);
    }
}
