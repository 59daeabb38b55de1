package dev.eof.benchmarks;

import dev.eof.benchmarks.transactions.Arrangement;
import dev.eof.benchmarks.transactions.Contest;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** The table of a service's short transactions. Each arrangement of stores has a process of its own. */
final class TransactionsTable {
    private TransactionsTable() {}

    static void print(Table table) {
        table.begin(List.of("Transactions", "By hand, atomic", "EOF", "Two plain commits, not atomic"));
        for (Arrangement each : Arrangement.values()) {
            if (Pace.current() != Pace.QUICK || each != Arrangement.TWO_POSTGRESQL) {
                table.rows(each.title(), () -> measure(each));
            }
        }
    }

    private static List<List<String>> measure(Arrangement arrangement) throws IOException, InterruptedException {
        List<String> options = new ArrayList<>(Processes.STEADY);
        options.addAll(List.of("-Dfile.encoding=UTF-8", "-Dstdout.encoding=UTF-8", "-Deof.pace=" + Pace.current()));
        Process process = Processes.start(options, ClassPaths.ALL, Contest.class, arrangement.name());
        try (BufferedReader output = process.inputReader(StandardCharsets.UTF_8)) {
            List<List<String>> rows =
                    output.lines().map(line -> List.of(line.split("\t", -1))).toList();
            if (process.waitFor() != 0) {
                throw new IllegalStateException("The process ended with the status " + process.exitValue() + ".");
            }
            return rows;
        }
    }
}
