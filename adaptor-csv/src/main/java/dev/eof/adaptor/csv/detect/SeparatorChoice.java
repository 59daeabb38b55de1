package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.folder.OpenFile;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/** Picks a file's separator by comparing the samples that each candidate gives. */
final class SeparatorChoice {
    /** The pieces of evidence, the strongest first. Each is consulted only where those before it tie. */
    private static final Comparator<Sample> BEST_FIRST = Comparator.comparingLong(Sample::expectedNames)
            .thenComparing(SeparatorChoice::splitsMostRowsAlike)
            .thenComparingDouble(sample -> isOneColumnBelowFirstLine(sample) ? 0 : shareAsWideAsHeader(sample))
            .thenComparingInt(Sample::width)
            .reversed();

    private SeparatorChoice() {}

    /** Whether a sample's header has all of several expected names, so that no other separator need be tried. */
    static boolean isCertain(Sample sample, Set<String> expected) {
        return expected.size() > 1 && sample.expectedNames() >= expected.size();
    }

    /** Returns the best of one or more samples, and refuses the file if two separators split it equally well. */
    static Sample best(List<Sample> samples, OpenFile file) {
        List<Sample> ranked = samples.stream().sorted(BEST_FIRST).toList();
        Sample best = ranked.get(0);
        if (ranked.size() > 1 && best.width() > 1 && BEST_FIRST.compare(best, ranked.get(1)) == 0) {
            throw file.contentError(
                    best.header().line(),
                    "the separator may be '" + best.punctuation().separator() + "' or '"
                            + ranked.get(1).punctuation().separator() + "'. The connection setting separator decides.");
        }
        return best;
    }

    /** A separator that never occurs gives perfectly even rows of one column, so really splitting most rows counts for more. */
    private static boolean splitsMostRowsAlike(Sample sample) {
        return sample.width() > 1 && shareAsWideAsHeader(sample) > 0.5;
    }

    /** One column of an unexpected name, found below the first line, is even only because nothing was split. */
    private static boolean isOneColumnBelowFirstLine(Sample sample) {
        return sample.expectedNames() == 0
                && sample.width() == 1
                && sample.header().line() > 1;
    }

    private static double shareAsWideAsHeader(Sample sample) {
        long even = sample.below().stream()
                .filter(row -> row.fields().size() == sample.width())
                .count();
        return sample.below().isEmpty() ? 1 : (double) even / sample.below().size();
    }
}
