package dev.eof.benchmarks;

import java.util.Locale;
import dev.eof.benchmarks.contenders.Contender;
import dev.eof.benchmarks.workloads.Arena;
import java.sql.SQLException;
import java.io.IOException;
import dev.eof.benchmarks.staff.Staff;
import java.util.stream.Stream;
import java.util.List;
import dev.eof.benchmarks.staff.StaffStores;
import dev.eof.benchmarks.probes.CsvReads;
import java.util.function.Function;

import static java.util.stream.Collectors.joining;

/** Runs every benchmark, and prints the tables of {@code docs/performance.md}. */
public final class Report {
    private static final String POSTGRESQL = "PostgreSQL";

    private final Timings timings = new Timings();

    private Report() {}

    public static void main(String[] arguments) throws IOException, SQLException {
        Report report = new Report();
        String url = StaffStores.sql(Arena.newDatabase(POSTGRESQL), Staff.EMPLOYEES);
        report.peers(POSTGRESQL);
        row("Heap per fetched object", "bytes", name -> Probes.number("heap", name, url));
        row("Process start to first object", "ms", name -> Probes.start(name, url));
        report.peers("H2");
        System.out.println(Contender.NAMES.stream()
                .map(name -> String.format(Locale.ROOT, "%,.0f", Probes.number("statements", name, Arena.newDatabase("H2")).value()))
                .collect(joining(" | ", "| Statements of the plain loop | ", " |")));
        report.others();
    }

    private void peers(String store) {
        System.out.println("\n| " + store + " | " + String.join(" | ", Contender.NAMES) + " |\n|---|---|---|---|---|");
        row("Fetch 100,000 objects, and read three values of each", "ms", name -> time("Reading.fetch", store, name));
        row("Walk every department's employees, with a prefetch", "ms", name -> time("Reading.prefetch", store, name));
        row("The same as a plain loop", "ms", name -> time(name.equals("JDBC") ? "Reading.prefetch" : "Reading.loop", store, name));
        row("2,000 fetches by key", "ms", name -> time("Reading.find", store, name));
        row("Insert 10,000 and save", "ms", name -> time("Writing.insert", store, name));
        row("Change 100 of 100,000 loaded objects and save", "ms", name -> time("Writing.change", store, name));
    }

    private void others() throws IOException {
        System.out.println("\n| Workload | Compared with | Baseline | Ratio |\n|---|---|---|---|");
        ratio("100,000 objects from MongoDB", "The driver's `find` into `Document`s", timings.of("Mongodb.fetchByHand"), timings.of("Mongodb.fetch"));
        ratio("1,000,000 objects from CSV", "FastCSV with conversions by hand", timings.of("Csv.fetchByHand"), timings.of("Csv.fetch"));
        ratio("A query over PostgreSQL and MongoDB", "Two queries by hand", timings.of("Mongodb.crossByHand"), timings.of("Mongodb.cross"));
        for (String workload : List.of("fetch", "copy")) {
            ratio("100,000 rows: " + workload, "10,000 rows", timings.of("Growth." + workload, "rows", "10000"), timings.of("Growth." + workload, "rows", "100000"));
        }
        ratio("100,000 rows: insert and save", "10,000 rows", time("Writing.insert", POSTGRESQL, "EOF"),
                timings.of("Writing.insert", "store", POSTGRESQL, "contender", "EOF", "rows", "100000"));
        for (String workload : List.of("fetch", "find")) {
            Figure plain = speedUp(workload, "JDBC");
            line("Speed-up from a second thread: " + workload, "That of JDBC", plain, speedUp(workload, "EOF").over(plain));
        }
        line("Bytes read for 10,000 relationships into the CSV file", "The file's size", "",
                CsvReads.passes().stream().mapToObj(passes -> new Figure(passes, 0).toString()).findFirst().orElse("needs Linux"));
    }

    private Figure speedUp(String workload, String contender) {
        Figure both = time("Reading." + workload + "InTwoThreads", POSTGRESQL, contender);
        return time("Reading." + workload, POSTGRESQL, contender).over(new Figure(both.value() / 2, both.error() / 2));
    }

    private Figure time(String benchmark, String store, String contender) {
        return timings.of(benchmark, "store", store, "contender", contender);
    }

    private static void row(String title, String unit, Function<String, Figure> measure) {
        List<Figure> figures = Contender.NAMES.stream().map(measure).toList();
        line(title, amount(figures.get(0), unit),
                figures.stream().skip(1).map(figure -> figure.over(figures.get(0)).toString()).collect(joining(" | ")));
    }

    private static void ratio(String title, String comparedWith, Figure baseline, Figure measured) {
        line(title, comparedWith, amount(baseline, "ms"), measured.over(baseline));
    }

    private static String amount(Figure figure, String unit) {
        return String.format(Locale.ROOT, figure.value() < 10 ? "%.1f %s" : "%,.0f %s", figure.value(), unit);
    }

    private static void line(Object... cells) {
        System.out.println(Stream.of(cells).map(String::valueOf).collect(joining(" | ", "| ", " |")));
    }
}
