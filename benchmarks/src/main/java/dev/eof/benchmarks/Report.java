package dev.eof.benchmarks;

import static java.util.stream.Collectors.joining;

import dev.eof.benchmarks.Timings.Case;
import dev.eof.benchmarks.contenders.Contender;
import dev.eof.benchmarks.probes.CsvReads;
import dev.eof.benchmarks.staff.Staff;
import dev.eof.benchmarks.staff.StaffStores;
import dev.eof.benchmarks.workloads.Arena;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;

/** Measures and prints the tables of {@code docs/performance.md}: all of them, or those that the arguments name. */
public final class Report {
    private static final String POSTGRESQL = "PostgreSQL";

    private final Timings timings = new Timings();

    private Report() {}

    public static void main(String[] arguments) throws IOException, SQLException {
        Report report = new Report();
        List<String> tables = arguments.length == 0 ? List.of("postgresql", "h2", "others") : List.of(arguments);
        if (tables.contains("postgresql")) {
            report.postgresql();
        }
        if (tables.contains("h2")) {
            report.h2();
        }
        if (tables.contains("others")) {
            report.others();
        }
    }

    private void postgresql() throws SQLException {
        String url = StaffStores.sql(Arena.newDatabase(POSTGRESQL), Staff.EMPLOYEES);
        peers(POSTGRESQL, 3);
        row(
                "The first such save after the fetch",
                "ms",
                timings.of(
                        1,
                        Contender.NAMES.stream()
                                .map(name -> on(POSTGRESQL, name, "Writing.changeFirst"))
                                .toList()));
        Function<String, List<Figure>> probe = what -> Contender.NAMES.stream()
                .map(name -> Probes.number(what, name, url))
                .toList();
        row("Heap per fetched object", "bytes", probe.apply("heap"));
        row("Process start to first object", "ms", Probes.starts(url));
        // This comes last, since it changes the rows that the other probes check.
        row("Heap per fetched object, after a save", "bytes", probe.apply("heapAfterSave"));
    }

    private void h2() {
        peers("H2", 1);
        System.out.println(Contender.NAMES.stream()
                .map(name -> String.format(
                        Locale.ROOT,
                        "%,.0f",
                        Probes.number("statements", name, Arena.newDatabase("H2"))
                                .value()))
                .collect(joining(" | ", "| Statements of the plain loop | ", " |")));
    }

    private void peers(String store, int rounds) {
        System.out.println(
                "\n| " + store + " | " + String.join(" | ", Contender.NAMES) + " |\n|---|---|---|---|---|---|");
        Function<String, List<Figure>> measure = benchmark -> timings.of(
                rounds,
                Contender.NAMES.stream()
                        // Nobody writes a query for each department by hand.
                        .map(name -> on(
                                store, name, name.equals("JDBC") ? benchmark.replace("loop", "prefetch") : benchmark))
                        .toList());
        row("Fetch 100,000 objects, and read three values of each", "ms", measure.apply("Reading.fetch"));
        row("Walk every department's employees, with a prefetch", "ms", measure.apply("Reading.prefetch"));
        row("The same as a plain loop", "ms", measure.apply("Reading.loop"));
        row("2,000 fetches by key", "ms", measure.apply("Reading.find"));
        row("Insert 10,000 and save", "ms", measure.apply("Writing.insert"));
        row("Change 100 of 100,000 loaded objects and save", "ms", measure.apply("Writing.change"));
    }

    private void others() throws IOException {
        System.out.println("\n| Workload | Compared with | Baseline | Ratio |\n|---|---|---|---|");
        ratio(
                "100,000 objects from MongoDB",
                "The driver's `find` into `Document`s",
                Case.of("Mongodb.fetchByHand"),
                Case.of("Mongodb.fetch"));
        ratio(
                "1,000,000 objects from CSV",
                "FastCSV with conversions by hand",
                Case.of("Csv.fetchByHand"),
                Case.of("Csv.fetch"));
        ratio(
                "A query over PostgreSQL and MongoDB",
                "Two queries by hand",
                Case.of("Mongodb.crossByHand"),
                Case.of("Mongodb.cross"));
        for (String workload : List.of("fetch", "copy")) {
            ratio(
                    "100,000 rows: " + workload,
                    "10,000 rows",
                    Case.of("Growth." + workload, "rows", "10000"),
                    Case.of("Growth." + workload, "rows", "100000"));
        }
        ratio(
                "100,000 rows: insert and save",
                "10,000 rows",
                on(POSTGRESQL, "EOF", "Writing.insert"),
                Case.of("Writing.insert", "store", POSTGRESQL, "contender", "EOF", "rows", "100000"));
        speedUp("100,000 objects", "Reading.fetch");
        speedUp("fetches by key", "Reading.find");
        line(
                "Bytes read for 10,000 relationships into the CSV file",
                "The file's size",
                "",
                CsvReads.passes().stream()
                        .mapToObj(passes -> new Figure(passes, 0).toString())
                        .findFirst()
                        .orElse("needs Linux"));
    }

    private void speedUp(String title, String benchmark) {
        List<Figure> times = timings.of(
                2,
                Stream.of("JDBC", "EOF")
                        .flatMap(name -> Stream.of(
                                on(POSTGRESQL, name, benchmark), on(POSTGRESQL, name, benchmark + "InTwoThreads")))
                        .toList());
        Figure half = new Figure(0.5, 0);
        Figure plain = times.get(0).over(times.get(1)).over(half);
        line(
                "Speed-up from a second thread: " + title,
                "That of JDBC",
                plain,
                times.get(2).over(times.get(3)).over(half).over(plain));
    }

    private static Case on(String store, String contender, String benchmark) {
        return Case.of(benchmark, "store", store, "contender", contender);
    }

    private static void row(String title, String unit, List<Figure> figures) {
        line(
                title,
                amount(figures.get(0), unit),
                figures.stream()
                        .skip(1)
                        .map(figure -> figure.over(figures.get(0)).toString())
                        .collect(joining(" | ")));
    }

    private void ratio(String title, String comparedWith, Case baseline, Case measured) {
        List<Figure> times = timings.of(2, List.of(baseline, measured));
        line(title, comparedWith, amount(times.get(0), "ms"), times.get(1).over(times.get(0)));
    }

    private static String amount(Figure figure, String unit) {
        return String.format(Locale.ROOT, figure.value() < 10 ? "%.1f %s" : "%,.0f %s", figure.value(), unit);
    }

    private static void line(Object... cells) {
        System.out.println(Stream.of(cells).map(String::valueOf).collect(joining(" | ", "| ", " |")));
    }
}
