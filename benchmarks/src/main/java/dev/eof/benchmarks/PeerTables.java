package dev.eof.benchmarks;

import dev.eof.benchmarks.Timings.Case;
import dev.eof.benchmarks.contenders.Contender;
import dev.eof.benchmarks.staff.Staff;
import dev.eof.benchmarks.staff.Templates;
import dev.eof.benchmarks.workloads.Arena;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The tables that compare EOF with hand-written JDBC and with its peers. */
final class PeerTables {
    /** The baseline and EOF come before the peers. */
    private static final int FIRST_PEER = 2;

    /** A peer that takes more than so many times as long as Ebean has just one process. */
    private static final double FAR_BEHIND = 1.25;

    private final Table table;
    private final Templates templates;
    private final Timings timings = new Timings();
    private final List<String> names =
            Pace.current() == Pace.QUICK ? Contender.NAMES.subList(0, FIRST_PEER + 1) : Contender.NAMES;

    PeerTables(Table table, Templates templates) {
        this.table = table;
        this.templates = templates;
    }

    void postgresql() throws SQLException {
        String template = templates.of(Staff.EMPLOYEES);
        UnaryOperator<Case> store = each -> each.with("store", "PostgreSQL").with("template", template);
        // The compiler takes longer to reach code that spends most of its time waiting.
        timedRows("PostgreSQL", 3, store, 5, 10);
        timed("The first such save after the fetch", 1, store.apply(new Case("Writing.changeFirst", 5)));
        compared("Heap per fetched object", "bytes", () -> probed("heap", Templates.copy(template)));
        compared(
                "Heap per fetched object, after a save",
                "bytes",
                () -> probed("heapAfterSave", Templates.copy(template)));
        compared("Process start to first object", "ms", () -> Probes.starts(names, Templates.copy(template)));
    }

    void h2() {
        timedRows("H2", 1, each -> each.with("store", "H2"), 4, 6);
        table.row("Statements of the plain loop", () -> {
            List<Figure> counts = probed("statements", Arena.newH2());
            return Stream.concat(counts.stream().map(Figure::asCount), Stream.of(fastestPeer(counts)))
                    .toList();
        });
    }

    private void timedRows(String title, int rounds, UnaryOperator<Case> store, int warmUps, int longWarmUps) {
        table.begin(Stream.of(List.of(title), names, List.of("Fastest peer"))
                .flatMap(List::stream)
                .toList());
        timed(
                "Fetch 100,000 objects, and read three values of each",
                rounds,
                store.apply(new Case("Reading.fetch", warmUps)));
        timed(
                "Walk every department's employees, with a prefetch",
                rounds,
                store.apply(new Case("Reading.prefetch", warmUps)));
        timed("The same as a plain loop", rounds, store.apply(new Case("Reading.loop", warmUps)));
        timed("2,000 fetches by key", rounds, store.apply(new Case("Reading.find", warmUps + 1)));
        timed("Insert 10,000 and save", rounds, store.apply(new Case("Writing.insert", warmUps + 1)));
        timed(
                "Change 100 of 100,000 loaded objects and save",
                rounds,
                store.apply(new Case("Writing.change", longWarmUps)));
    }

    private void timed(String title, int rounds, Case workload) {
        // Nobody writes a query for each department by hand.
        Case byHand =
                new Case(workload.benchmark().replace("loop", "prefetch"), workload.warmUps(), workload.parameters());
        List<Case> cases = names.stream()
                .map(name -> (name.equals("JDBC") ? byHand : workload).with("contender", name))
                .toList();
        Case ebean = cases.get(FIRST_PEER);
        compared(
                title,
                "ms",
                () -> timings.of(
                        rounds,
                        cases,
                        each -> cases.indexOf(each) <= FIRST_PEER
                                || timings.soFar(each)
                                                .over(timings.soFar(ebean))
                                                .value()
                                        < FAR_BEHIND));
    }

    private List<Figure> probed(String probe, String url) {
        return names.stream().map(name -> Probes.number(probe, name, url)).toList();
    }

    private void compared(String title, String unit, Callable<List<Figure>> measure) {
        table.row(title, () -> {
            List<Figure> figures = measure.call();
            List<String> cells = new ArrayList<>(List.of(figures.get(0).in(unit)));
            figures.stream()
                    .skip(1)
                    .forEach(figure -> cells.add(figure.over(figures.get(0)).toString()));
            cells.add(fastestPeer(figures));
            return cells;
        });
    }

    private String fastestPeer(List<Figure> figures) {
        return names.get(IntStream.range(FIRST_PEER, names.size())
                .boxed()
                .min(Comparator.comparingDouble(i -> figures.get(i).value()))
                .orElseThrow());
    }
}
