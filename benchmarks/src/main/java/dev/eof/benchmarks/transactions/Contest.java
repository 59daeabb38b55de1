package dev.eof.benchmarks.transactions;

import dev.eof.benchmarks.Figure;
import dev.eof.benchmarks.Pace;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.openjdk.jmh.util.ListStatistics;

/**
 * Measures the tellers of the {@link Arrangement} that the argument names, and prints its rows with tabs between the
 * cells. The tellers take turns, so that a change in the machine's speed meets them all.
 */
public final class Contest {
    private static final List<Integer> THREADS = List.of(1, 8, 64);
    private static final int COLUMNS = 4;

    private final Pace pace = Pace.current();
    private final Duration turn = Duration.ofMillis(pace.choose(400, 250, 10));
    private final ExecutorService pool = Executors.newCachedThreadPool();
    private final List<Desk> desks = new ArrayList<>();

    private Contest() {}

    public static void main(String[] arguments) throws Exception {
        Contest contest = new Contest();
        try {
            contest.run(Arrangement.valueOf(arguments[0]));
        } finally {
            contest.pool.shutdownNow();
            contest.desks.forEach(Desk::close);
        }
    }

    private void run(Arrangement arrangement) throws Exception {
        for (Function<Books, Teller> teller : arrangement.tellers()) {
            desks.add(new Desk(arrangement.newBooks(), teller));
        }
        warmUp();
        for (int threads : THREADS) {
            print(arrangement.title() + ", " + threads + (threads == 1 ? " thread" : " threads"), measure(threads));
        }
        List<String> roundTrips = new ArrayList<>();
        for (Desk desk : desks) {
            roundTrips.add(String.valueOf(desk.roundTrips()));
            desk.check();
        }
        print(arrangement.title() + ", round trips", roundTrips);
    }

    /** One thread leaves the compiler a core. EOF has more code to compile, and so gets more turns. */
    private void warmUp() throws InterruptedException, ExecutionException {
        for (int round = 0; round < pace.choose(6, 6, 0); round++) {
            for (Desk desk : desks) {
                desk.work(pool, round < 5 ? 1 : 8, turn.multipliedBy(desk == desks.get(1) ? 6 : 2));
            }
        }
    }

    /** The baseline's time for each payment, and the ratios of the others to it. The first round does not count. */
    private List<String> measure(int threads) throws InterruptedException, ExecutionException {
        List<ListStatistics> samples =
                desks.stream().map(desk -> new ListStatistics()).toList();
        for (int round = 0; round <= pace.choose(10, 6, 1); round++) {
            double[] micros = new double[desks.size()];
            for (int i = 0; i < micros.length; i++) {
                int next = (round + i) % micros.length;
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

    private static void print(String title, List<String> cells) {
        System.out.println(title + "\t" + String.join("\t", cells) + "\t".repeat(COLUMNS - 1 - cells.size()));
    }
}
