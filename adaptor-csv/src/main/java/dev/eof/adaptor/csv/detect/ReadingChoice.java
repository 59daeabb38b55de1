package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Header;
import dev.eof.adaptor.csv.format.Punctuation;
import dev.eof.adaptor.csv.format.Punctuation.Spaces;
import dev.eof.adaptor.csv.format.Span;
import dev.eof.api.StoreException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Chooses a file's separator, quoting and top row. The names that a model expects come before all evidence, so that a
 * model keeps reading a file as it did when it was made.
 */
final class ReadingChoice {

    /**
     * The best reading with one separator.
     *
     * @param names how many of the expected names its top row has
     * @param doubt what to say if it is chosen, because another header or quoting is as good
     */
    private record Finalist(
            Reading reading, long names, @Nullable String doubt) {}

    private final RowSource source;
    private final FileSettings settings;
    private final Set<String> expected;

    ReadingChoice(RowSource source, Expectation expectation) {
        this.source = source;
        this.settings = source.settings();
        this.expected = Boolean.FALSE.equals(settings.header())
                ? Set.of()
                : expectation.names().stream().map(Header::fold).collect(Collectors.toSet());
    }

    /**
     * Returns the best reading, or null if the file has no row.
     *
     * @param starts where to look: the first, and any other only for expected names
     * @throws StoreException if another reading is nearly as good
     */
    @Nullable
    Reading best(String separators, List<Span> starts) {
        List<Finalist> finalists = new ArrayList<>();
        for (Span start : expected.isEmpty() ? starts.subList(0, 1) : starts) {
            for (int i = 0; i < separators.length(); i++) {
                Finalist finalist = bestWith(separators.charAt(i), start);
                if (finalist == null || (!start.equals(starts.get(0)) && finalist.names <= mostNames(finalists))) {
                    continue;
                }
                if (expected.size() > 1 && finalist.names == expected.size()) {
                    return finalist.reading;
                }
                finalists.add(finalist);
            }
        }
        if (finalists.isEmpty()) {
            return null;
        }
        long most = mostNames(finalists);
        finalists.removeIf(finalist -> finalist.names < most);
        List<Reading> readings = finalists.stream().map(Finalist::reading).toList();
        Verdict<Reading> verdict = SeparatorEvidence.weigh(readings);
        Reading best = verdict.best();
        Reading rival = verdict.rival();
        // A model of one column that is named by the whole header has no use for a separator.
        if (rival != null && (most == 0 || (best.width() > 1 && rival.width() > 1))) {
            throw source.file().contentError(best.top.line, separatorDoubt(best, rival));
        }
        String doubt = finalists.get(readings.indexOf(best)).doubt;
        if (doubt != null) {
            throw source.file().contentError(best.top.line, doubt);
        }
        return best;
    }

    private static long mostNames(List<Finalist> finalists) {
        return finalists.stream().mapToLong(Finalist::names).max().orElse(0);
    }

    private @Nullable Finalist bestWith(char separator, Span start) {
        char quote = settings.quote() == 0 ? '"' : settings.quote();
        if (quote == separator) {
            return null;
        }
        Finalist usual = bestWith(
                Punctuation.of(separator, quote, Objects.requireNonNullElse(settings.spaces(), Spaces.NONE)), start);
        if (usual != null && settings.spaces() == null && isPadded(usual.reading)) {
            Sample padded = new Sample(source, Punctuation.of(separator, quote, Spaces.AFTER_SEPARATOR), start);
            Reading same = at(usual.reading.top.line, padded);
            // The spaces still count as evidence, unless they hid quotes or a model has settled the matter.
            if (same != null
                    && (usual.names > 0 || QuoteEvidence.misfits(same) < QuoteEvidence.misfits(usual.reading))) {
                usual = new Finalist(same, expected.isEmpty() ? 0 : same.top.countOf(expected), usual.doubt);
            }
        }
        if (usual == null || (usual.names > 0 && QuoteEvidence.misfits(usual.reading) == 0)) {
            return usual;
        }
        List<Reading> quotings = new ArrayList<>(List.of(usual.reading));
        for (Punctuation other : QuoteEvidence.alternatives(usual.reading)) {
            Reading same = at(usual.reading.top.line, new Sample(source, other, start));
            if (same != null) {
                quotings.add(same);
            }
        }
        Verdict<Reading> verdict = QuoteEvidence.weigh(quotings);
        return new Finalist(
                verdict.best(),
                usual.names,
                verdict.rival() == null
                        ? usual.doubt
                        : "the quotes below may enclose fields, or be part of the text. The connection setting quote"
                                + " decides: '\"' or 'none'.");
    }

    private @Nullable Finalist bestWith(Punctuation punctuation, Span start) {
        Sample sample = new Sample(source, punctuation, start);
        if (sample.rows.isEmpty()) {
            return null;
        }
        int named = 0;
        long most = 0;
        for (int i = 0; i < (settings.headerLine() > 0 ? 1 : sample.rows.size()) && most < expected.size(); i++) {
            long count = sample.rows.get(i).countOf(expected);
            named = count > most ? i : named;
            most = Math.max(most, count);
        }
        if (most > 0) {
            return new Finalist(new Reading(sample, named), most, null);
        }
        Verdict<Reading> verdict = HeaderEvidence.weigh(sample);
        Reading rival = verdict.rival();
        return new Finalist(
                verdict.best(),
                0,
                rival == null
                        ? null
                        : "the table may start here or on line " + rival.top.line
                                + ". The connection setting headerLine decides.");
    }

    /** The reading of a sample that starts at a line, if a row starts there. */
    static @Nullable Reading at(long line, Sample sample) {
        for (int i = 0; i < sample.rows.size(); i++) {
            if (sample.rows.get(i).line == line) {
                return new Reading(sample, i);
            }
        }
        return null;
    }

    /** Whether a space follows every separator of the top row, other than before a quote. */
    static boolean isPadded(Reading reading) {
        Punctuation punctuation = reading.sample.punctuation;
        return punctuation.spaces() != Spaces.AFTER_SEPARATOR
                && punctuation.separator() > ' '
                && reading.top.spacing() == 1;
    }

    private static String separatorDoubt(Reading best, Reading rival) {
        return "the separator may be " + describe(best) + " or " + describe(rival)
                + ". The connection setting separator decides.";
    }

    private static String describe(Reading reading) {
        return "'" + Punctuation.nameOf(reading.sample.punctuation.separator()) + "' (" + reading.width()
                + (reading.width() == 1 ? " column" : " columns") + " from line " + reading.top.line + ")";
    }
}
