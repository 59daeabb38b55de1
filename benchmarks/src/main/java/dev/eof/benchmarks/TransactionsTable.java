package dev.eof.benchmarks;

import dev.eof.benchmarks.transactions.Arrangement;
import dev.eof.benchmarks.transactions.Contest;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** The table of a service's short transactions. It is measured in a process of its own, with the options of JMH's. */
public final class TransactionsTable {
    private TransactionsTable() {}

    /** Prints the rows of the arrangements in whose title a pattern is found, and throws if any failed. */
    static void print(String rows) throws IOException {
        List<String> options = new ArrayList<>(Processes.STEADY);
        options.addAll(List.of("-Dfile.encoding=UTF-8", "-Deof.pace=" + Pace.current()));
        Process process = Processes.start(options, ClassPaths.ALL, TransactionsTable.class, rows);
        try (InputStream output = process.getInputStream()) {
            output.transferTo(System.out);
        }
        if (process.onExit().join().exitValue() != 0) {
            throw new IllegalStateException("Its process ended with the status " + process.exitValue() + ".");
        }
    }

    public static void main(String[] arguments) {
        Table table = new Table(Pattern.compile(arguments[0]));
        table.begin(List.of("Transactions", "By hand, atomic", "EOF", "Two plain commits, not atomic"));
        for (Arrangement each : Arrangement.values()) {
            if (Pace.current() != Pace.QUICK || each != Arrangement.TWO_POSTGRESQL) {
                table.rows(each.title(), () -> Contest.rowsOf(each));
            }
        }
        System.exit(table.hasFailed() ? 1 : 0);
    }
}
