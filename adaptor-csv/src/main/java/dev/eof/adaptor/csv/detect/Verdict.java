package dev.eof.adaptor.csv.detect;

import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The answer that the evidence favours.
 *
 * @param rival the next best one, if it is so close that choosing would be a guess
 */
record Verdict<T>(T best, @Nullable T rival) {

    /**
     * Weighs one or more answers. The first of equals is the best.
     *
     * @param margin the least lead that decides
     * @param differ whether two answers would give other rows or columns
     */
    static <T> Verdict<T> among(
            List<T> answers, List<? extends Evidence<T>> evidence, double margin, BiPredicate<T, T> differ) {
        if (answers.size() == 1) {
            return new Verdict<>(answers.get(0), null);
        }
        double[] totals = new double[answers.size()];
        int best = 0;
        for (int i = 0; i < totals.length; i++) {
            totals[i] = Evidence.total(evidence, answers.get(i));
            best = totals[i] > totals[best] ? i : best;
        }
        T rival = null;
        double toBeat = totals[best] - margin;
        for (int i = 0; i < totals.length; i++) {
            if (i != best && totals[i] > toBeat && differ.test(answers.get(best), answers.get(i))) {
                rival = answers.get(i);
                toBeat = totals[i];
            }
        }
        return new Verdict<>(answers.get(best), rival);
    }
}
