package dev.eof.adaptor.mongodb.filter;

import dev.eof.api.internal.Batches;
import dev.eof.api.value.Tuple;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Counts a long value as several, so that a limit on the values in a request also keeps it below the server's 16 MB. */
public final class ValueWeights {
    /** This many keep a query far below that size, and compound keys quick to plan. */
    public static final int MOST = 10_000;

    private static final int BYTES_EACH = 1000;
    private static final int BYTES_PER_CHARACTER = 3;

    private ValueWeights() {}

    public static int of(@Nullable Object value) {
        long size = value instanceof String text
                ? (long) text.length() * BYTES_PER_CHARACTER
                : value instanceof byte[] bytes ? bytes.length : 0;
        return 1 + (int) (size / BYTES_EACH);
    }

    public static long ofAll(Tuple values) {
        return IntStream.range(0, values.size())
                .mapToLong(i -> of(values.get(i)))
                .sum();
    }

    /** Cuts keys into lists that each fit into one filter, with room for more. */
    public static List<List<Tuple>> batches(Iterable<Tuple> keys) {
        return Batches.weighing(keys, ValueWeights::ofAll, MOST / 2);
    }
}
