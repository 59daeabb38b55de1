package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Punctuation;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The top of a file as one punctuation reads it.
 *
 * @param expectedNames how many of the expected names the header has
 * @param below the rows under the header that are not empty
 */
record Sample(Punctuation punctuation, SampleRow header, long expectedNames, List<SampleRow> below) {
    int width() {
        return header.fields().size();
    }

    /** Whether a space follows every separator of the header, other than before a quote. */
    boolean looksPadded() {
        CsvRecord names = header.fields();
        int[] bare = IntStream.range(1, names.size())
                .filter(i -> !names.isQuoted(i) && names.length(i) > 0)
                .toArray();
        return punctuation.separator() > ' '
                && bare.length > 0
                && Arrays.stream(bare).allMatch(i -> names.text(i).startsWith(" "));
    }

    /** Whether every field has quotes, even a name that needs none. */
    boolean quotesAll() {
        return header.texts().anyMatch(name -> !punctuation.needsQuotes(name, true))
                && Stream.concat(Stream.of(header), below.stream())
                        .map(SampleRow::fields)
                        .allMatch(fields -> IntStream.range(0, fields.size()).allMatch(fields::isQuoted));
    }
}
