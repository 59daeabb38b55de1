package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Lines;
import dev.eof.adaptor.csv.format.Span;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a file that stand below its table.
 *
 * @param start the line after the last row of data
 * @param rows none if the table goes to the end
 * @param hasTotals whether some of them are totals, and not notes
 * @param doubtful a last row that is labelled as totals, and is data for want of other evidence
 */
record Footer(
        long start,
        List<SampleRow> rows,
        boolean hasTotals,
        @Nullable SampleRow doubtful) {

    private static final Footer NONE = new Footer(0, List.of(), false, null);
    private static final int TAIL_BYTES = 1 << 11;

    /** Finds the footer. It reads the whole file only if the last row is not plainly data. */
    static Footer of(RowSource source, Reading table, Span data, boolean hasModel) {
        return new Search(source, table, data, hasModel).footer();
    }

    private record Search(RowSource source, Reading table, Span data, boolean hasModel) {

        Footer footer() {
            String setting = source.settings().footer();
            int count = setting != null && Character.isDigit(setting.charAt(0)) ? Integer.parseInt(setting) : -1;
            if (count == 0 || (count < 0 && (table.width() == 1 || endsWithData()))) {
                return NONE;
            }
            List<SampleRow> last = lastRows(data, FileSettings.MOST_MARGIN_ROWS + 1);
            int first = count > 0 ? Math.max(0, last.size() - count) : firstOf(last);
            if (first == last.size()) {
                boolean labelled = first > 0 && FooterEvidence.hasPlainLabel(last.get(first - 1));
                return labelled ? new Footer(0, List.of(), false, last.get(first - 1)) : NONE;
            }
            List<SampleRow> rows = last.subList(first, last.size());
            return new Footer(
                    first == 0 ? data.line() : last.get(first - 1).nextLine(),
                    rows,
                    rows.stream().anyMatch(row -> FooterEvidence.hasLabel(row) || FooterEvidence.isBareNumbers(row)),
                    null);
        }

        /** A look at the last bytes, which may start within a quoted field and so mislead the other way. */
        private boolean endsWithData() {
            Span tail = data;
            if (data.to() - data.from() > TAIL_BYTES) {
                Lines lines = new Lines(source.file(), source.encoding(), data.to() - TAIL_BYTES);
                tail = new Span(lines.skipTo(2), data.to(), 1);
                if (tail.from() == tail.to()) {
                    return true;
                }
            }
            List<SampleRow> last = lastRows(tail, 1);
            if (last.isEmpty()) {
                return false;
            }
            SampleRow row = last.get(0);
            return (table.fits(row) && row.shape(0).isValue())
                    || !(FooterEvidence.hasLabel(row)
                            || FooterEvidence.isEnough(new FooterEvidence.Candidate(
                                    row, table, true, FooterEvidence.isBareNumbers(row) && maySum())));
        }

        private List<SampleRow> lastRows(Span span, int count) {
            Deque<SampleRow> last = new ArrayDeque<>();
            RowSource.Rows rows = source.rows(table.sample.punctuation, span);
            for (SampleRow row = rows.next(); row != null; row = rows.next()) {
                if (last.size() == count) {
                    last.removeFirst();
                }
                last.add(row);
            }
            return rows.gaveUp() ? List.of() : List.copyOf(last);
        }

        /** The earliest row from which on none is data. */
        private int firstOf(List<SampleRow> last) {
            boolean gapsTell = table.body().size() < 3
                    || !(table.body().get(1).afterGap && table.body().get(2).afterGap);
            int first = last.size();
            boolean totalsBelow = false;
            boolean needsGap = false;
            for (int i = last.size() - 1; i >= (last.size() > FileSettings.MOST_MARGIN_ROWS ? 1 : 0); i--) {
                SampleRow row = last.get(i);
                boolean addsUp = addsUp(row, totalsBelow);
                totalsBelow |= addsUp;
                if (!FooterEvidence.isEnough(new FooterEvidence.Candidate(row, table, false, addsUp))) {
                    if (!gapsTell || !FooterEvidence.isEnough(new FooterEvidence.Candidate(row, table, true, addsUp))) {
                        break;
                    }
                    needsGap = true;
                }
                needsGap &= !row.afterGap;
                first = needsGap ? first : i;
            }
            return first;
        }

        /** Only the lowest totals may have a longer label or none, since the data may well end with Total Recall. */
        private boolean addsUp(SampleRow row, boolean totalsBelow) {
            boolean labelled = totalsBelow ? FooterEvidence.hasPlainLabel(row) : FooterEvidence.hasLabel(row);
            if (!labelled && (totalsBelow || !FooterEvidence.isBareNumbers(row) || !maySum())) {
                return false;
            }
            String setting = source.settings().footer();
            if (setting != null) {
                // A save does not bring totals up to date, so they are known by their look from then on.
                return setting.equals("totals");
            }
            // A model overrules this for rows that it can read.
            return hasModel
                    || totalsBelow
                    || ColumnSums.match(row, source.rows(table.sample.punctuation, data), labelled);
        }

        /** Under a model, a row with a blank for its key is a mistake to report, unless the model expects totals. */
        private boolean maySum() {
            return !hasModel || "totals".equals(source.settings().footer());
        }
    }
}
