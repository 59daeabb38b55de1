package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.ConflictException;
import dev.eof.api.FetchSpecification;
import dev.eof.api.PartialSaveException;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.FragileServer;
import dev.eof.testing.RestartableMongodb;
import dev.eof.testing.RestartablePostgresql;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;

/**
 * Saves on many threads while coordinators close, threads are interrupted, and servers stop and freeze. In the end the
 * stores must hold just what each save told its caller.
 */
final class ServiceSoak {
    private static final int THREADS = 16;
    private static final int RETURNS_BETWEEN_TROUBLES = 40;
    private static final Logger WARNINGS = Logger.getLogger("dev.eof");

    private enum Trouble {
        CLOSE,
        CLOSE_AT_ONCE,
        INTERRUPTS,
        STOP_POSTGRESQL,
        STOP_MONGODB,
        FREEZE_POSTGRESQL,
        FREEZE_MONGODB
    }

    private enum Told {
        SAVED,
        FAILED,
        UNKNOWN
    }

    /** A save either moves money among all stores, or adds a visit to each of some places. */
    private record Save(String id, boolean transfers, List<Integer> places) {}

    private final FragileServer postgresql;
    private final FragileServer mongodb;
    private final Bank bank;
    private final Random random;
    private final List<Thread> threads = new ArrayList<>();
    private final Map<Save, Told> told = new ConcurrentHashMap<>();
    private final AtomicInteger returned = new AtomicInteger();
    private final Queue<Throwable> surprises = new ConcurrentLinkedQueue<>();
    private final Map<Trouble, Integer> troubles = new EnumMap<>(Trouble.class);
    private volatile ObjectStoreCoordinator coordinator;
    private volatile boolean ending;
    private long longestCloseNanos;

    private ServiceSoak(FragileServer postgresql, FragileServer mongodb, Path folder, long seed) {
        this.postgresql = postgresql;
        this.mongodb = mongodb;
        this.random = new Random(seed);
        this.bank = Bank.create(List.of(
                        postgresql.url(),
                        mongodb.url(),
                        "csv:" + folder.resolve("csv"),
                        "jdbc:sqlite:" + folder.resolve("bank.db"),
                        "jdbc:h2:" + folder.resolve("bank")))
                .with("connectTimeout", "1s")
                .with("lockTimeout", "2s");
    }

    /** Takes the number of saves that must return, a scratch folder and a seed. */
    public static void main(String[] arguments) {
        WARNINGS.setLevel(Level.SEVERE);
        int status = 0;
        try (FragileServer postgresql = RestartablePostgresql.start();
                FragileServer mongodb = RestartableMongodb.start()) {
            Path folder = Files.createDirectory(Path.of(arguments[1], "service"));
            new ServiceSoak(postgresql, mongodb, folder, Long.parseLong(arguments[2]))
                    .run(Integer.parseInt(arguments[0]));
        } catch (Exception | AssertionError e) {
            e.printStackTrace();
            status = 1;
        }
        // The test servers' threads would keep the process alive.
        System.exit(status);
    }

    private void run(int saves) throws Exception {
        coordinator = open(Duration.ZERO);
        for (int i = 0; i < THREADS; i++) {
            Random own = new Random(random.nextLong());
            Thread thread = new Thread(() -> serve(own), "teller" + i);
            thread.setUncaughtExceptionHandler((unused, e) -> surprises.add(e));
            threads.add(thread);
            thread.start();
        }
        List<Trouble> round = new ArrayList<>(List.of(Trouble.values()));
        do {
            Collections.shuffle(round, random);
            for (Trouble trouble : round) {
                awaitReturns();
                cause(trouble);
                troubles.merge(trouble, 1, Integer::sum);
            }
        } while (returned.get() < saves);
        awaitReturns();
        ending = true;
        Await.until("every save has ended", () -> threads.stream().noneMatch(Thread::isAlive));
        coordinator.close();
        audit();
    }

    private ObjectStoreCoordinator open(Duration closeTimeout) {
        return ObjectStoreCoordinator.builder(bank.models())
                .closeTimeout(closeTimeout)
                .open();
    }

    private void awaitReturns() throws Exception {
        int goal = returned.get() + RETURNS_BETWEEN_TROUBLES;
        Await.until("saves return again", () -> returned.get() >= goal || !surprises.isEmpty());
        assertThat(surprises).as("failures of a kind that no save may have").isEmpty();
    }

    private void cause(Trouble trouble) throws Exception {
        switch (trouble) {
            case CLOSE, CLOSE_AT_ONCE -> {
                replaceCoordinator(trouble == Trouble.CLOSE ? Duration.ofSeconds(5) : Duration.ZERO);
                awaitReturns();
                replaceCoordinator(Duration.ZERO);
            }
            case INTERRUPTS -> interruptSome();
            case STOP_POSTGRESQL -> stop(postgresql);
            case STOP_MONGODB -> stop(mongodb);
            case FREEZE_POSTGRESQL -> freeze(postgresql);
            case FREEZE_MONGODB -> freeze(mongodb);
        }
    }

    private void replaceCoordinator(Duration nextCloseTimeout) {
        ObjectStoreCoordinator old = coordinator;
        coordinator = open(nextCloseTimeout);
        long start = System.nanoTime();
        old.close();
        longestCloseNanos = Math.max(longestCloseNanos, System.nanoTime() - start);
    }

    private void interruptSome() throws InterruptedException {
        for (int i = 0; i < 4 * THREADS; i++) {
            threads.get(random.nextInt(THREADS)).interrupt();
            Thread.sleep(random.nextInt(20));
        }
    }

    private void stop(FragileServer server) throws Exception {
        server.stop();
        duringOutage();
        server.restart();
    }

    private void freeze(FragileServer server) throws Exception {
        server.freeze();
        try {
            duringOutage();
        } finally {
            server.thaw();
        }
    }

    /** An outage is when a service interrupts its requests or restarts. */
    private void duringOutage() throws InterruptedException {
        Thread.sleep(random.nextInt(2000));
        switch (random.nextInt(3)) {
            case 0 -> interruptSome();
            case 1 -> replaceCoordinator(Duration.ZERO);
            default -> {}
        }
        Thread.sleep(random.nextInt(1500));
    }

    private void serve(Random own) {
        for (int i = 0; !ending; i++) {
            int chosen = 1 + own.nextInt((1 << bank.places().size()) - 1);
            List<Integer> places = bank.places().stream()
                    .filter(place -> (chosen >> place & 1) == 1)
                    .toList();
            Save save = new Save(Thread.currentThread().getName() + "-" + i, own.nextInt(8) == 0, places);
            Told outcome = attempt(save, own);
            told.put(save, outcome);
            Thread.interrupted();
            if (outcome == Told.SAVED) {
                returned.incrementAndGet();
            } else {
                LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
            }
        }
    }

    private Told attempt(Save save, Random own) {
        try {
            if (save.transfers) {
                coordinator.transaction(context -> bank.transfer(context, save.id, own));
            } else {
                try (EditingContext context = coordinator.newEditingContext()) {
                    save.places.forEach(place -> Bank.visit(context, place, save.id));
                    context.saveChanges();
                }
            }
            return Told.SAVED;
        } catch (UnknownOutcomeException e) {
            return Told.UNKNOWN;
        } catch (PartialSaveException e) {
            throw e;
        } catch (StoreException | ConflictException e) {
            return Told.FAILED;
        } catch (IllegalStateException e) {
            assertThat(e).hasMessage("The coordinator is closed.");
            return Told.FAILED;
        }
    }

    private void audit() throws Exception {
        assertThat(surprises).as("failures of a kind that no save may have").isEmpty();
        try (ObjectStoreCoordinator auditor = bank.with("lockTimeout", "30s")
                        .with("connectTimeout", "30s")
                        .open();
                EditingContext context = auditor.newEditingContext()) {
            assertThat(auditor.recover().unfinished()).as("unfinished saves").isEmpty();
            Set<String> transfers = bank.audit(auditor);
            Map<String, List<Integer>> visits = new HashMap<>();
            for (int place : bank.places()) {
                context.fetchRawRows(FetchSpecification.of("Visit" + place))
                        .forEach(row -> visits.computeIfAbsent((String) row.get("name"), unused -> new ArrayList<>())
                                .add(place));
            }
            int unknownAndPresent = 0;
            for (Map.Entry<Save, Told> each : told.entrySet()) {
                Save save = each.getKey();
                boolean present = save.transfers ? transfers.contains(save.id) : visits.containsKey(save.id);
                if (each.getValue() == Told.UNKNOWN) {
                    unknownAndPresent += present ? 1 : 0;
                } else {
                    assertThat(present).as("whether %s is there", each).isEqualTo(each.getValue() == Told.SAVED);
                }
                if (present && !save.transfers) {
                    assertThat(visits.get(save.id)).as("the places of %s", each).isEqualTo(save.places);
                }
            }
            report(unknownAndPresent);
        }
    }

    private void report(int unknownAndPresent) {
        Map<Told, Long> counts =
                told.values().stream().collect(Collectors.groupingBy(each -> each, Collectors.counting()));
        System.out.printf(
                "%d saves returned, each there once; %d failed, each absent; %d had an unknown outcome, %d of them whole"
                        + " and the rest absent%nTroubles: %s; the longest close took %d ms%n",
                counts.get(Told.SAVED),
                counts.getOrDefault(Told.FAILED, 0L),
                counts.getOrDefault(Told.UNKNOWN, 0L),
                unknownAndPresent,
                troubles,
                Duration.ofNanos(longestCloseNanos).toMillis());
    }
}
