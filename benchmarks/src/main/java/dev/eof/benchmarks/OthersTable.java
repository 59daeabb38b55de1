package dev.eof.benchmarks;

import dev.eof.benchmarks.Timings.Case;
import dev.eof.benchmarks.probes.CsvReads;
import dev.eof.benchmarks.staff.Staff;
import dev.eof.benchmarks.staff.Templates;
import java.sql.SQLException;
import java.util.List;

/** The table of the other stores, and of how costs grow with the data. */
final class OthersTable {
    private static final int TENTH = Staff.EMPLOYEES / 10;

    private final Table table;
    private final Templates templates;
    private final Timings timings = new Timings();

    OthersTable(Table table, Templates templates) {
        this.table = table;
        this.templates = templates;
    }

    void print() throws SQLException {
        table.begin(List.of("Workload", "Compared with", "Baseline", "Ratio"));
        String template = templates.of(Staff.EMPLOYEES);
        byHand(
                "100,000 objects from MongoDB",
                "The driver's `find` into `Document`s",
                new Case("Mongodb.fetch", 5).with("template", template));
        byHand("1,000,000 objects from CSV", "FastCSV with conversions by hand", new Case("Csv.fetch", 3));
        byHand(
                "A query over PostgreSQL and MongoDB",
                "Two queries by hand",
                new Case("Mongodb.cross", 10).with("template", template));
        growth("Fetch 100,000 objects", "10,000", new Case("Reading.fetch", 4));
        growth("Walk 100,000 objects, with a prefetch", "10,000", new Case("Reading.prefetch", 4));
        Case insert = sized(new Case("Writing.insert", 4), Staff.EMPLOYEES);
        ratio("Insert 100,000 and save", "10,000", 1, insert.with("rows", TENTH), insert.with("rows", Staff.EMPLOYEES));
        growth("Change 1,000 of 100,000 and save", "100 of 10,000", new Case("Writing.change", 6).with("step", 100));
        growth("Copy 100,000 rows to another database", "10,000", new Case("Copying.copy", 3));
        table.row(
                "Bytes read for 10,000 relationships into the CSV file",
                () -> List.of(
                        "The file's size",
                        "",
                        CsvReads.passes().stream()
                                .mapToObj(passes -> new Figure(passes, 0).toString())
                                .findFirst()
                                .orElse("needs Linux")));
    }

    private void byHand(String title, String comparedWith, Case measured) {
        Case baseline = new Case(measured.benchmark() + "ByHand", measured.warmUps(), measured.parameters());
        ratio(title, comparedWith, 2, baseline, measured);
    }

    private void growth(String title, String comparedWith, Case workload) throws SQLException {
        ratio(title, comparedWith, 1, sized(workload, TENTH), sized(workload, Staff.EMPLOYEES));
    }

    private Case sized(Case workload, int employees) throws SQLException {
        return workload.with("store", "PostgreSQL")
                .with("contender", "EOF")
                .with("employees", employees)
                .with("template", templates.of(employees));
    }

    private void ratio(String title, String comparedWith, int rounds, Case baseline, Case measured) {
        table.row(title, () -> {
            List<Figure> times = timings.of(rounds, List.of(baseline, measured), each -> true);
            return List.of(
                    comparedWith,
                    times.get(0).in("ms"),
                    times.get(1).over(times.get(0)).toString());
        });
    }
}
