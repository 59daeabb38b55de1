package dev.eof.benchmarks;

import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Prints Markdown tables row by row. A row that fails says so, and the others go on. */
final class Table {
    private final Pattern wanted;
    private boolean hasFailed;

    /** Only the rows in whose title the pattern is found are measured. */
    Table(Pattern wanted) {
        this.wanted = wanted;
    }

    void begin(List<String> columns) {
        System.out.println();
        print(columns);
        System.out.println("|" + String.join("|", Collections.nCopies(columns.size(), "---")) + "|");
    }

    void row(String title, Callable<List<String>> cells) {
        rows(
                title,
                () -> List.of(
                        Stream.concat(Stream.of(title), cells.call().stream()).toList()));
    }

    /** Several rows from one measurement, each with a title of its own. */
    void rows(String title, Callable<List<List<String>>> rows) {
        if (!wanted.matcher(title).find()) {
            return;
        }
        try {
            rows.call().forEach(this::print);
        } catch (Exception | LinkageError | OutOfMemoryError e) {
            warn(title, e);
            print(List.of(title, "failed"));
        }
    }

    static void warn(Object what, Throwable failure) {
        System.getLogger("dev.eof.benchmarks").log(System.Logger.Level.ERROR, what + " failed.", failure);
    }

    private void print(List<String> cells) {
        hasFailed |= cells.contains("failed");
        System.out.println("| " + String.join(" | ", cells) + " |");
    }

    boolean hasFailed() {
        return hasFailed;
    }
}
