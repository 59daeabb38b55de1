package dev.eof.benchmarks;

import dev.eof.benchmarks.staff.Templates;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Measures and prints the tables of {@code docs/performance.md}. The first argument may name some of them, with commas
 * between, and the second is a pattern for the titles of rows. The status is 1 if any row failed.
 */
public final class Report {
    private Report() {}

    public static void main(String[] arguments) {
        String names = arguments.length > 0 ? arguments[0] : "postgresql,h2,others,transactions";
        String rows = arguments.length > 1 ? arguments[1] : "";
        Table table = new Table(Pattern.compile(rows));
        Templates templates = new Templates();
        boolean whole = true;
        for (String name : List.of(names.split(","))) {
            try {
                switch (name) {
                    case "postgresql" -> new PeerTables(table, templates).postgresql();
                    case "h2" -> new PeerTables(table, templates).h2();
                    case "others" -> new OthersTable(table, templates).print();
                    case "transactions" -> TransactionsTable.print(rows);
                    default -> throw new IllegalArgumentException("There is no such table.");
                }
            } catch (IOException | SQLException | RuntimeException e) {
                Table.warn("The table " + name, e);
                whole = false;
            }
        }
        System.exit(whole && !table.hasFailed() ? 0 : 1);
    }
}
