package dev.eof.adaptor.csv.detect;

import java.util.List;

/**
 * One named reason for or against an answer to a question about a file.
 *
 * @param <T> the answers
 */
interface Evidence<T> {

    /** How much it counts at full strength. It is negative for a reason against. */
    double weight();

    /** How far it applies to an answer, as a rule from 0 to 1. */
    double strength(T answer);

    static <T> double total(List<? extends Evidence<T>> all, T answer) {
        double total = 0;
        for (Evidence<T> evidence : all) {
            total += evidence.weight() * evidence.strength(answer);
        }
        return total;
    }

    static double of(boolean fact) {
        return fact ? 1 : 0;
    }

    /** A share, or the fallback where there is nothing to count. */
    static double share(double part, double whole, double fallback) {
        return whole == 0 ? fallback : part / whole;
    }
}
