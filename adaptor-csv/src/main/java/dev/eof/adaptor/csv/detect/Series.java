package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.spelling.Shape;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Tells the numbers that head a cross table, such as years, wavelengths or a count, from a row of its values. */
final class Series {

    private static final int FIRST_YEAR = 1700;
    private static final int LAST_YEAR = 2100;

    /** Fewer numbers than these rise in even steps by chance. */
    private static final int FEWEST = 3;

    /** Ratings or counts are often 1, 2, 3, so such a row needs a name, or more numbers, to be a header. */
    private static final int FEWEST_BARE = 5;

    private static final double ROUNDING = 1e-9;

    private Series() {}

    static boolean namesColumns(SampleRow top, List<SampleRow> below) {
        if (IntStream.range(0, top.columns())
                .anyMatch(i -> top.shape(i).isValue() && !top.text(i).matches("\\d+(\\.\\d+)?"))) {
            return false;
        }
        double[] own = numbersOf(top);
        double[] next = below.isEmpty() ? new double[0] : numbersOf(below.get(0));
        if (areYears(own)) {
            return !areYears(next) || (own.length > 1 && stepOf(own) == 1 && stepOf(next) != 1);
        }
        if (own.length < FEWEST || stepOf(own) <= 0 || below.isEmpty()) {
            return false;
        }
        DoubleSummaryStatistics values = below.stream()
                .flatMapToDouble(row -> DoubleStream.of(numbersOf(row)))
                .summaryStatistics();
        boolean counts = stepOf(own) == 1
                && (own[0] == 0
                        || (own[0] == 1
                                && (own.length >= FEWEST_BARE || !top.shape(0).isValue())));
        return (counts || own[0] > values.getMax() * 2) && stepOf(next) != stepOf(own);
    }

    private static double[] numbersOf(SampleRow row) {
        return IntStream.range(0, row.columns())
                .filter(i -> row.shape(i).isNumber())
                .mapToDouble(i -> Shape.amountOf(row.text(i), '.'))
                .toArray();
    }

    private static boolean areYears(double[] numbers) {
        return numbers.length > 0
                && DoubleStream.of(numbers).allMatch(year -> year >= FIRST_YEAR && year <= LAST_YEAR && year % 1 == 0);
    }

    /** The difference between each number and the next, or zero if that varies. */
    private static double stepOf(double[] numbers) {
        double step = numbers.length < 2 ? 0 : numbers[1] - numbers[0];
        return IntStream.range(1, numbers.length).allMatch(i -> Math.abs(numbers[i] - numbers[i - 1] - step) < ROUNDING)
                ? step
                : 0;
    }
}
