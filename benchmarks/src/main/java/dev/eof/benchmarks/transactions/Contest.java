package dev.eof.benchmarks.transactions;

import dev.eof.benchmarks.Figure;
import dev.eof.benchmarks.Pace;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.openjdk.jmh.util.ListStatistics;

/** Measures the tellers of one arrangement. They take turns, so that a change in the machine's speed meets them all. */
public final class Contest {
    private static final List<Integer> THREADS = List.of(1, 8, 64);

    /** A crowd takes paths that one thread never does, but only one thread leaves the compiler a core for them. */
    private static final List<Integer> WARM_UP_THREADS = List.of(1, 64, 1, 8, 1, 1);

    private static final int COLUMNS = 4;

    private final Pace pace = Pace.current();
    private final Duration turn = Duration.ofMillis(pace.choose(400, 250, 10));
    private final ExecutorService pool = Executors.newCachedThreadPool();
    private final List<Desk> desks = new ArrayList<>();

    private Contest() {}

    /** A row for each number of threads, and one for the round trips. Throws if any teller's books are wrong. */
    public static List<List<String>> rowsOf(Arrangement arrangement)
            throws ExecutionException, InterruptedException, IOException, SQLException {
        Contest contest = new Contest();
        try {
            return contest.run(arrangement);
        } finally {
            contest.pool.shutdownNow();
            contest.desks.forEach(Desk::close);
        }
    }

    private List<List<String>> run(Arrangement arrangement)
            throws ExecutionException, InterruptedException, IOException, SQLException {
        for (Function<Books, Teller> teller : arrangement.tellers()) {
            desks.add(new Desk(arrangement.newBooks(), teller));
        }
        warmUp();
        List<List<String>> rows = new ArrayList<>();
        for (int threads : THREADS) {
            String title = arrangement.title() + ", " + threads + (threads == 1 ? " thread" : " threads");
            rows.add(row(title, measure(threads)));
        }
        List<String> roundTrips = new ArrayList<>();
        for (Desk desk : desks) {
            roundTrips.add(String.valueOf(desk.roundTrips()));
            desk.check();
        }
        rows.add(row(arrangement.title() + ", round trips", roundTrips));
        return rows;
    }

    /** EOF has far more code to compile, and so gets longer turns. */
    private void warmUp() throws ExecutionException, InterruptedException {
        for (int threads : WARM_UP_THREADS) {
            for (Desk desk : desks) {
                desk.work(pool, threads, turn.multipliedBy(desk == desks.get(1) ? 8 : 2));
            }
        }
    }

    /** The baseline's time for each payment, and the ratios of the others to it. The first round does not count. */
    private List<String> measure(int threads) throws ExecutionException, InterruptedException, SQLException {
        List<ListStatistics> samples =
                desks.stream().map(desk -> new ListStatistics()).toList();
        for (int round = 0; round <= pace.choose(8, 6, 1); round++) {
            double[] micros = new double[desks.size()];
            for (int i = 0; i < micros.length; i++) {
                int next = (round + i) % micros.length;
                desks.get(next).tidy();
                micros[next] = desks.get(next).work(pool, threads, turn);
            }
            for (int i = 0; round > 0 && i < micros.length; i++) {
                samples.get(i).addValue(i == 0 ? micros[0] : micros[i] / micros[0]);
            }
        }
        List<String> cells = new ArrayList<>(List.of(Figure.of(samples.get(0)).in("µs")));
        samples.stream().skip(1).forEach(ratios -> cells.add(Figure.of(ratios).toString()));
        return cells;
    }

    private static List<String> row(String title, List<String> cells) {
        List<String> row = new ArrayList<>(List.of(title));
        row.addAll(cells);
        while (row.size() < COLUMNS) {
            row.add("");
        }
        return row;
    }
}
